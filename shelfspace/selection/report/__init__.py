"""A selection for the terminal, and as a page."""
