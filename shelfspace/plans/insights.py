"""What a planner asks of a plan: the room left, the worth of more, and the change from today."""

from dataclasses import dataclass

import numpy as np

from shelfspace.model.arrays import Ints
from shelfspace.model.problem import Problem
from shelfspace.plans.solved import Solved

_EXACTLY_PRICED = 8


@dataclass(frozen=True)
class ShelfUse:
    """Lengths are in the user's unit."""

    shelf: str
    width: float
    width_left: float
    #: The fall in the objective for each unit of width, if the shelf had room for its best next facing.
    width_value: float


@dataclass(frozen=True)
class Change:
    product: str
    current_facings: int
    facings: int
    current_shelf: str | None
    shelf: str | None


@dataclass(frozen=True)
class Present:
    """The plan that `current_facings` describe, whether or not it keeps the rules."""

    objective: float
    lost_sales: float
    saving: float
    changes: list[Change]


def plan_of(result: Solved) -> tuple[Ints, Ints]:
    if result.facings is None or result.shelves is None:
        raise ValueError(f"a result with the status {result.status} has no plan")
    return result.facings, result.shelves


def shelf_uses(result: Solved) -> list[ShelfUse]:
    problem, (facings, shelves) = result.problem, plan_of(result)
    scale, limits = problem.width_scale, problem._details.facing_limits
    if_wider = limits.resolve()[2] if limits else problem.shelf_max_facings
    return [
        ShelfUse(
            name,
            width / scale,
            (width - int(facings @ (problem.widths * (shelves == shelf)))) / scale,
            _width_value(problem, facings, shelves, shelf, if_wider) * scale,
        )
        for shelf, (name, width) in enumerate(
            zip(problem.shelves, problem.shelf_widths.tolist(), strict=True)
        )
    ]


def _width_value(problem: Problem, facings: Ints, shelves: Ints, shelf: int, most: Ints) -> float:
    more = np.maximum(facings + 1, problem.shelf_min_facings[:, shelf])
    has_headroom = more <= most[:, shelf]
    products = np.flatnonzero(has_headroom & ((shelves == shelf) | (facings == 0)))
    more, steps = more[products], (more - facings)[products]
    widths = steps * problem.widths[products]
    values = (
        problem.costs(products, facings[products], shelf) - problem.costs(products, more, shelf)
    ) / widths
    if problem.substitution:
        best = np.argsort(-values)[:_EXACTLY_PRICED]
        rises = [problem.move_cost(facings, products[k], steps[k], shelves, shelf) for k in best]
        values = -np.array(rises) / widths[best]
    return float(values.max(initial=0.0))


def present_plan(result: Solved) -> Present | None:
    """Without a `current_shelf`, a product is taken to stand where the new plan puts it, or holds most."""
    problem, (facings, shelves) = result.problem, plan_of(result)
    if (current := problem.current_facings) is None:
        return None
    named = problem._details.current_shelves or (None,) * facings.size
    index: dict[str | None, int] = {name: shelf for shelf, name in enumerate(problem.shelves)}
    roomiest = (problem.units_per_facing * (problem.shelf_max_facings > 0)).argmax(axis=1)
    assumed = np.where(shelves < 0, roomiest, shelves)
    places = np.array([index.get(name, shelf) for name, shelf in zip(named, assumed, strict=True)])
    _, lost, costs = problem._evaluate(current, places)
    changes = [
        Change(
            problem.products[product],
            int(current[product]),
            int(facings[product]),
            named[product] if current[product] else None,
            problem.shelves[shelves[product]] if facings[product] else None,
        )
        for product in np.flatnonzero((current != facings) | ((places != shelves) & (facings > 0)))
    ]
    objective = float(costs.sum())
    return Present(objective, float(lost.sum()), objective - float(result.objective or 0), changes)


def phantom_share(result: Solved) -> float:
    """The share of the lost sales that exceeds demand: the normal's mass below zero."""
    if result.lost_sales is None or result.daily_demand is None or not result.lost_sales.any():
        return 0.0
    return float(np.maximum(result.lost_sales - result.daily_demand, 0).sum() / result.lost_sales.sum())
