"""The cap on changes and their cost: a constraint and a cost term like any other."""

import numpy as np

from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.problem import Problem


class MaxChanges(Constraint):
    name = "max-changes"
    most: int

    def __init__(self, *, most: int) -> None:
        self.most = most  # The flag is checked already, which spares the import of pydantic.

    def __str__(self) -> str:
        return f"--max-changes {self.most}"

    def usage(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Flags:
        return problem.changed(products, facings, shelves)

    def limits(self, problem: Problem) -> int:
        return self.most


class ChangeCost(CostTerm):
    name = "change-cost"
    each: float

    def __init__(self, *, each: float) -> None:
        self.each = each

    def __str__(self) -> str:
        return f"--change-cost {self.each:.12g}"

    def cost(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Floats:
        return np.where(problem.changed(products, facings, shelves), self.each, 0.0)
