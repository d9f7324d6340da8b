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
        if "coupled" in self._problem.features:
            objective = self._problem.objective(facings, shelves)
        else:
            objective = np.add.reduce(self._table.costs[self._table.entries(facings, shelves)], axis=-1)
        if "constraints" in self._problem.features:
            objective = np.where(self._problem.keeps(facings, shelves), objective, np.inf)
        if facings.ndim > 1:
            best = objective.argmin()
            facings, shelves, objective = facings[best], shelves[best], objective[best]
        # An objective that is NaN is handed in too, for the core to say which distribution gave it.
        if objective >= self.objective:
            return
        self.seating, self.objective = (facings, shelves), float(objective)
        self._run.report(facings, shelves, iteration=iteration)

    @property
    def plan(self) -> Plan | None:
        return Plan(*self.seating) if self.seating else None
