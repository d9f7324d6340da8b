"""The same problem without its blocks, whose bound holds with them too."""

import math
from typing import cast

from shelfspace import Plan, Problem, Run
from shelfspace_exact import exact_within

#: What `exact` gets: a share of the time limit, and an effort. One shelf gets all, as its blocks always fit.
_SHARE, _EFFORT = 0.1, 0.15


class _Aside:
    """A run that ends early, and keeps to itself the plans that it hears of, as they ignore the blocks."""

    def __init__(self, run: Run, share: float) -> None:
        self._run, self.rng = run, run.rng
        self._reserved = (1 - share) * run.time_left if math.isfinite(run.time_left) else 0.0

    @property
    def time_left(self) -> float:
        return max(self._run.time_left - self._reserved, 0.0)

    def report(self, *plan: object, **more: object) -> None:
        """Nobody hears of it."""

    record = report


def without_blocks(problem: Problem, run: Run) -> Plan | None:
    """Raises `Infeasible` if there is no plan even so."""
    is_all = problem.blocks is None or len(problem.shelves) == 1
    limit = run.time_left
    effort = _EFFORT if math.isinf(limit) else max(_SHARE * limit / 2, 1e-3)
    exact = exact_within((None if math.isfinite(limit) else 3) if is_all else effort)
    if problem.blocks is None:
        return run.delegate(exact, problem, "blocks: the problem has none")
    plan = exact.solve(problem.without_blocks(), cast(Run, _Aside(run, 0.9 if is_all else _SHARE)))
    if plan is None or plan.shelves is not None:
        return plan
    return Plan(plan.facings, 0 * plan.facings, plan.bound)
