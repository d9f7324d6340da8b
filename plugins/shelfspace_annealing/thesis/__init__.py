"""The annealing of the thesis, as published. Numbers in brackets are its equations."""
