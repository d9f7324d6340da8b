"""From the present plan to the new one: what it saves, and the work that it takes."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from shelfspace.model.arrays import Ints
from shelfspace.model.problem import Problem
from shelfspace.plans.insights import plan_of
from shelfspace.plans.solved import Solved
from shelfspace.reports.wording import counted

#: In the order of the work: room is made before it is taken.
Action = Literal["remove", "shrink", "move", "grow", "add"]


@dataclass(frozen=True)
class Change:
    product: str
    current_facings: int
    facings: int
    current_shelf: str | None
    shelf: str | None
    action: Action


@dataclass(frozen=True)
class Present:
    """The present plan's figures, whether or not it keeps the rules."""

    objective: float
    lost_sales: float
    saving: float
    changes: list[Change]
    #: The products that only the present plan has. They are removed, but count as no change.
    delisted: list[Change]

    @property
    def work(self) -> list[Change]:
        return sorted([*self.delisted, *self.changes], key=lambda step: get_args(Action).index(step.action))


def present_plan(result: Solved) -> Present | None:
    """Where its shelf is unknown, a product is taken to stand where the new plan puts it, or holds most."""
    problem, shelves = result.problem, plan_of(result)[1]
    if (present := problem.present) is None:
        return None
    roomiest = (problem.units_per_facing * (problem.shelf_max_facings > 0)).argmax(axis=1)
    places = np.where(shelves < 0, roomiest, shelves)
    if present.shelves is not None:
        places = np.where(present.shelves < 0, places, present.shelves)
    _, lost, costs = problem._evaluate(present.facings, places)
    objective = float(costs.sum())
    return Present(
        objective,
        float(lost.sum()),
        objective - float(result.objective or 0),
        _changes(result, present.facings, places),
        [Change(name, count, 0, shelf, None, "remove") for name, count, shelf in problem._details.delisted],
    )


def uncounted_moves(problem: Problem) -> str | None:
    if (present := problem.present) is None or len(problem.shelves) == 1:
        return None
    count = int(((present.facings > 0) & (True if present.shelves is None else present.shelves < 0)).sum())
    if not count:
        return None
    return f"Moves are not counted for {counted(count, 'product')} whose present shelf is unknown."


def _changes(result: Solved, current: Ints, places: Ints) -> list[Change]:
    problem, (facings, shelves) = result.problem, plan_of(result)
    named = problem._details.current_shelves or (None,) * facings.size
    changes = []
    for product in np.flatnonzero(problem.changed(np.arange(facings.size), facings, shelves)).tolist():
        now, new = int(current[product]), int(facings[product])
        changes.append(
            Change(
                problem.products[product],
                now,
                new,
                named[product] if now else None,
                problem.shelves[shelves[product]] if new else None,
                _action(now, new, places[product] != shelves[product]),
            )
        )
    return changes


def _action(now: int, new: int, moves: bool) -> Action:
    if not (now and new):
        return "add" if new else "remove"
    return "move" if moves else "grow" if new > now else "shrink"
