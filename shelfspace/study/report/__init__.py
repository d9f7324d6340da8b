"""A comparison for the terminal, and as a page."""
