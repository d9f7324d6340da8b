"""Choosing a solver for each category from evidence."""
