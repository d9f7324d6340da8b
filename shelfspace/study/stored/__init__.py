"""Studies loaded from their folders, with no solver run and no input file."""
