"""The best plan so far, and the work and time that are left to beat it."""

import numpy as np

from shelfspace import Floats, Ints, Plan, Problem, Run
from shelfspace_exact.proof.ways import Ways

#: Work is counted, not timed, so that a run repeats. A unit is about one look-up in a table, and a slow,
#: busy machine still does this many in a second.
_WORK_A_SECOND = 2.5e7


class Record:
    """Plans are made of the ways in `catalogue`. `start` fits the shelves, but may break a constraint."""

    def __init__(self, problem: Problem, catalogue: Ways, start: Plan, run: Run, work: float) -> None:
        self.problem, self.catalogue, self._start = problem, catalogue, start
        self._run, self._work, self.spent = run, work, 0.0
        self.plan: Plan | None = None
        self.objective = np.inf
        #: Only a plan below this is worth finding.
        self.ceiling = np.inf

    @property
    def incumbent(self) -> Ints:
        return self.catalogue.nearest(self.plan or self._start)

    def objectives(self, facings: Ints, shelves: Ints) -> Floats:
        """Of plans that fit their shelves, one a row; infinite for one that breaks a constraint."""
        problem = self.problem
        return np.where(problem.keeps(facings, shelves), problem.objective(facings, shelves), np.inf)

    def offer(self, facings: Ints, shelves: Ints, objective: float | None = None) -> None:
        objective = float(self.objectives(facings, shelves)) if objective is None else objective
        if objective < self.objective:
            self.plan, self.objective = Plan(facings, shelves), objective
            self._improved(self.plan)

    def _improved(self, plan: Plan) -> None:
        half_the_tolerance = max(5e-10 * abs(self.objective), 5e-13 * abs(self.problem.empty_objective))
        self.ceiling = self.objective - half_the_tolerance
        self._run.report(plan.facings, plan.shelves)

    def spend(self, work: float) -> None:
        self.spent += work

    @property
    def work_left(self) -> float:
        return max(min(self._work - self.spent, self._run.time_left * _WORK_A_SECOND), 0.0)
