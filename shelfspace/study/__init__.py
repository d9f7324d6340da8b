"""Comparing solvers: problems × solvers × seeds, stored, and measured against a reference."""
