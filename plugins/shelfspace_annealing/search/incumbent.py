"""The best plan so far, as the problem itself judges it."""

import numpy as np

import shelfspace
from shelfspace import Ints, Plan
from shelfspace_annealing.search.table import Seating, Table


class Incumbent:
    def __init__(self, problem: shelfspace.Problem, table: Table, run: shelfspace.Run) -> None:
        """`table` is the problem's without substitution."""
        self._problem, self._table, self._run = problem, table, run
        #: None until a plan keeps the constraints.
        self.seating: Seating | None = None
        self.objective = np.inf

    def consider(self, facings: Ints, shelves: Ints, iteration: int = 0) -> None:
        """Take a plan that fits the shelves, or the best of a stack, if it is better."""
        facings, shelves = np.atleast_2d(facings, shelves)
        if "coupled" in self._problem.features:
            objectives = self._problem.objective(facings, shelves)
        else:
            objectives = self._table.costs[self._table.entries(facings, shelves)].sum(axis=1)
        if "constraints" in self._problem.features:
            objectives[~self._problem.keeps(facings, shelves)] = np.inf
        best = objectives.argmin()
        # An objective that is NaN is handed in too, for the core to say which distribution gave it.
        if objectives[best] >= self.objective:
            return
        self.seating, self.objective = (facings[best], shelves[best]), objectives[best]
        self._run.report(*self.seating, iteration=iteration)

    @property
    def plan(self) -> Plan | None:
        return Plan(*self.seating) if self.seating else None
