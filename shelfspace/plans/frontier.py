"""The most that each number of changes saves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfspace.extending.changes import ChangeCost, MaxChanges
from shelfspace.plans.changes import Present
from shelfspace.plans.insights import plan_of
from shelfspace.plans.resolving import Resolver
from shelfspace.plans.solved import Solved
from shelfspace.running.outcome import Outcome

#: The most telling first, in case the time runs out.
_CAPS = (0, 5, 2, 10, 1, 3, 20, 50, 100, 200, 4, 7, 15, 30, 6, 8, 9)


class Point(NamedTuple):
    changes: int
    #: Before any `--change-cost`.
    saving: float
    is_proven: bool
    is_this_plan: bool = False


def frontier(result: Solved, present: Present, resolver: Resolver) -> list[Point]:
    """By rising number of changes: this plan, and the best that is found under each of some caps."""
    problem = result.problem
    free = replace(
        problem,
        constraints=tuple(it for it in problem.constraints if not isinstance(it, MaxChanges)),
        cost_terms=tuple(it for it in problem.cost_terms if not isinstance(it, ChangeCost)),
    )

    def point(outcome: Outcome, cap: int | None = None) -> Point:
        facings, shelves = plan_of(outcome)
        count = int(free.changed(np.arange(facings.size), facings, shelves).sum()) if cap is None else cap
        return Point(count, present.objective - free.objective(facings, shelves), outcome.status == "optimal")

    points = [point(result)._replace(is_this_plan=True)]
    is_held_back = (free.constraints, free.cost_terms) != (problem.constraints, problem.cost_terms)
    if is_held_back and (best := resolver.solve(free)).facings is not None:
        points.append(point(best))
    known = {it.changes for it in points}
    for cap in _CAPS:
        if cap < max(known) and cap not in known:
            capped = resolver.solve(replace(free, constraints=(MaxChanges(most=cap), *free.constraints)))
            points += [point(capped, cap)] if capped.facings is not None else []
    kept: list[Point] = []
    for it in sorted(points, key=lambda it: (it.changes, not it.is_this_plan)):
        is_beaten = any(other.saving > it.saving or other.changes == it.changes for other in kept)
        if it.is_this_plan or not is_beaten:
            kept.append(it)
    return kept
