"""The best plan so far, as the problem itself judges it."""

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.search.table import Seating


class Incumbent:
    def __init__(self, problem: shelfspace.Problem, run: shelfspace.Run) -> None:
        self._problem, self._run = problem, run
        #: None until a plan keeps the constraints.
        self.seating: Seating | None = None
        self.objective = np.inf

    def consider(self, facings: Ints, shelves: Ints, iteration: int = 0) -> bool:
        """Take a plan that fits the shelves, or the best of a stack, if it is better. Say if it is."""
        facings, shelves = np.atleast_2d(facings, shelves)
        objectives = self._problem.objective(facings, shelves)
        if "constraints" in self._problem.features:
            objectives[~self._problem.keeps(facings, shelves)] = np.inf
        best = objectives.argmin()
        # An objective that is NaN is handed in too, for the core to say which distribution gave it.
        if objectives[best] >= self.objective:
            return False
        self.seating, self.objective = (facings[best], shelves[best]), objectives[best]
        self._run.report(*self.seating, iteration=iteration)
        return True
