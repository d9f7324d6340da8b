"""Choosing a solver for each category from evidence, and solving by the resulting policy."""
