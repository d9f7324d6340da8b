"""What a planner asks of a plan: the room left, the worth of more, and what the objective is made of."""

from dataclasses import dataclass, replace

import numpy as np

from shelfspace.model import sums
from shelfspace.model.arrays import Ints
from shelfspace.model.problem import Problem
from shelfspace.plans.solved import Solved
from shelfspace.running.outcome import Outcome

_EXACTLY_PRICED = 8


@dataclass(frozen=True)
class ShelfUse:
    """Lengths are in the user's unit."""

    shelf: str
    width: float
    width_left: float
    #: The fall in the objective for each unit of width, if the shelf had room for its best next facing.
    width_value: float


def plan_of(result: Outcome) -> tuple[Ints, Ints]:
    if result.facings is None or result.shelves is None:
        raise ValueError(f"a result with the status {result.status} has no plan")
    return result.facings, result.shelves


def positions_of(result: Solved) -> Ints:
    if result.positions is None:
        raise ValueError(f"a result with the status {result.status} has no plan")
    return result.positions


def shelf_uses(result: Solved) -> list[ShelfUse]:
    problem, (facings, shelves) = result.problem, plan_of(result)
    if problem.cost_terms:  # A plugin need not have a cost for facings that no shelf holds.
        problem = replace(problem, cost_terms=())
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
    costs = problem.costs(
        np.concatenate((products, products)), np.concatenate((facings[products], more)), shelf
    )
    values = (costs[: products.size] - costs[products.size :]) / widths
    if problem.substitution:
        best = np.argsort(-values)[:_EXACTLY_PRICED]
        rises = [problem.move_cost(facings, products[k], steps[k], shelves, shelf) for k in best]
        values = -np.array(rises) / widths[best]
    return float(values.max(initial=0.0))


def charges(result: Solved) -> list[tuple[str, float]]:
    """Each cost term, with what it adds to the objective."""
    problem, (facings, shelves) = result.problem, plan_of(result)
    parts = sums.charges(problem, np.arange(facings.size), facings, shelves) if problem.cost_terms else []
    return [(str(term), float(part.sum())) for term, part in zip(problem.cost_terms, parts, strict=True)]


def phantom_share(result: Solved) -> float:
    """The share of the lost sales that exceeds demand: the normal's mass below zero."""
    if result.lost_sales is None or result.daily_demand is None or not result.lost_sales.any():
        return 0.0
    return float(np.maximum(result.lost_sales - result.daily_demand, 0).sum() / result.lost_sales.sum())
