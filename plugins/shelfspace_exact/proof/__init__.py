"""Proofs where one knapsack is not enough: several shelves, constraints and substitution."""
