"""Prices of width, and what follows from them.

At prices p ≥ 0 each product takes the choice with the least cost + p·width. Those costs, plus p times the
width by which they overfill the shelves, bound the optimum from below. Any plan exceeds that bound by at
least the sum of its reduced costs: what each of its choices costs beyond the product's cheapest. A
constraint is priced as one more shelf, on which every choice has some width.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from shelfspace import Floats, Ints
from shelfspace_milp import highs
from shelfspace_milp.choices import Choices

_MOST_ROUNDS = 100
#: In the relaxation, costs add up to about the first figure, and to break a constraint costs the second.
_COSTS, _PENALTY = 1e6, 1e9


class Pricing(NamedTuple):
    bound: float
    cheapest: Ints
    reduced_costs: Floats


def at_prices(choices: Choices, prices: Floats) -> Pricing:
    charged = choices.costs + prices[choices.shelves] * choices.widths
    if choices.rooms.size:
        charged += prices[choices.capacities.size :] @ choices.usage
    reduced = charged - np.minimum.reduceat(charged, choices.firsts)[choices.products]
    ties = np.flatnonzero(reduced == 0)
    cheapest = ties[np.searchsorted(ties, choices.firsts)]
    bound = choices.costs[cheapest].sum() + prices @ np.array(choices.excess(cheapest), np.float64)
    return Pricing(float(bound), cheapest, reduced)


def price_one_shelf(
    choices: Choices, free: Pricing, fitting: Ints, time_left: Callable[[], float]
) -> tuple[Pricing, Ints]:
    """The best price and a plan that fits, from prices at which an overfull plan ties with a fitting one."""
    best, overfull = free, free.cheapest
    for _ in range(_MOST_ROUNDS):
        saved = (choices.costs[fitting] - choices.costs[overfull]).sum()
        wider = (choices.widths[overfull] - choices.widths[fitting]).sum(dtype=np.float64)
        if saved <= 0 or wider <= 0 or not time_left():
            break
        pricing = at_prices(choices, np.array([saved / wider]))
        best = max(best, pricing, key=lambda option: option.bound)
        if any(np.array_equal(pricing.cheapest, known) for known in (fitting, overfull)):
            break
        if choices.excess(pricing.cheapest)[0] > 0:
            overfull = pricing.cheapest
        else:
            fitting = pricing.cheapest
    return best, fitting


def price_shelves(
    choices: Choices, free: Pricing, fitting: Ints, time_left: Callable[[], float]
) -> tuple[Pricing, Ints]:
    """The linear relaxation's duals, by column generation, and its solution, rounded but not to fit."""
    count, capacities = choices.firsts.size, np.append(choices.capacities, choices.rooms).clip(1) * 1.0
    sums = np.arange(choices.capacities.size, capacities.size)
    extra_costs = free.reduced_costs
    scale = _COSTS / (extra_costs[fitting].sum() or extra_costs.max() or 1.0)
    best, rounded, columns, entering = free, fitting, fitting[:0], np.union1d(fitting, free.cheapest)
    with highs.session(presolve="off") as master:
        lower = np.concatenate([np.ones(count), np.full(capacities.size, -np.inf)])
        master.addRows(lower.size, lower, np.ones(lower.size), 0, [], [], [])
        for row in sums.tolist():  # The first columns may break it.
            master.addCol(_PENALTY, 0, np.inf, 1, [count + row], [-1.0])
        for _ in range(_MOST_ROUNDS):
            size, shelves = entering.size, choices.shelves[entering]
            rows = np.column_stack(
                [choices.products[entering], count + shelves, np.tile(count + sums, (size, 1))]
            )
            widths, usage = choices.widths[entering], choices.usage[:, entering].T
            shares = np.column_stack([np.ones(size), widths / capacities[shelves], usage / capacities[sums]])
            matrix = (rows.size, np.arange(0, rows.size, rows.shape[1]), rows.ravel(), shares.ravel())
            master.addCols(
                size, scale * extra_costs[entering], np.zeros(size), np.full(size, np.inf), *matrix
            )
            columns = np.concatenate([columns, entering])
            master.setOptionValue("time_limit", master.getRunTime() + time_left())
            master.run()
            if master.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            solution = master.getSolution()
            weights = np.array(solution.col_value[sums.size :])
            by_weight = columns[np.lexsort((-weights, choices.products[columns]))]
            rounded = by_weight[np.searchsorted(choices.products[by_weight], np.arange(count))]
            pricing = at_prices(
                choices, np.maximum(-np.array(solution.row_dual[count:]), 0) / capacities / scale
            )
            best = max(best, pricing, key=lambda option: option.bound)
            if not (entering := np.setdiff1d(pricing.cheapest, columns)).size or not time_left():
                break
    return best, rounded
