"""The cap on changes and their cost: a constraint and a cost term like any other."""

import numpy as np

from shelfspace.errors import InputError
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.problem import Problem


def changed(problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Flags:
    """Whether the facings differ from the present plan's, or the shelf does, where that is known."""
    if (present := problem.present) is None:
        raise InputError("there is no present plan: give --present, or a current_facings column")
    differs = facings != present.facings[products]
    if present.shelves is None:
        return differs
    now = present.shelves[products]
    return differs | ((facings > 0) & (now >= 0) & (shelves != now))


class MaxChanges(Constraint):
    name = "max-changes"
    most: int

    def __init__(self, *, most: int) -> None:
        self.most = most  # The flag is checked already, which spares the import of pydantic.

    def __str__(self) -> str:
        return f"--max-changes {self.most}"

    def usage(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Flags:
        return changed(problem, products, facings, shelves)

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
        return np.where(changed(problem, products, facings, shelves), self.each, 0.0)
