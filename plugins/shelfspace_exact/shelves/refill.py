"""Empty a few shelves and fill them again, one after the other, each exactly.

While a shelf is filled, a product that stays off it counts at its best offer from the shelves still
empty. Nudges to those offers make each try different, and divide products among shelves that are alike.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import floats, inner, integers
from shelfspace_exact.knapsack import knapsack


class Model(NamedTuple):
    costs: Floats
    start: Ints
    last: Ints
    widths: Ints
    shelf_widths: Ints
    offers: Floats
    #: A field rather than a constant, which would make Numba compile the knapsack a second time.
    convex: bool
    #: The states that a knapsack keeps and looks at.
    beam: int
    work: int


class Layout(NamedTuple):
    """A plan, with each product's cost. A product without a facing is on shelf -1."""

    facings: Ints
    shelves: Ints
    costs: Floats


@compiled
def refill(model: Model, layout: Layout, order: Ints, reach: float, nudges: Floats, allowance: float) -> None:
    """Refill the shelves in `order`, and keep the outcome unless it is worse by more than `allowance`.

    A product without a facing takes part if one of these shelves comes within `reach` of its best offer.
    `nudges` has a row of products for each shelf but the last; a positive one draws a product to that shelf.
    """
    pool, size = integers(len(model.widths)), 0
    for product in range(len(pool)):
        best = model.costs[model.start[product, 0]]
        if layout.shelves[product] < 0:
            for shelf in range(len(model.shelf_widths)):
                best = min(best, model.offers[product, shelf])
        for shelf in order:
            is_tempted = layout.shelves[product] < 0 and model.offers[product, shelf] - best <= reach
            if is_tempted or layout.shelves[product] == shelf:
                pool[size], size = product, size + 1
                break
    pool = pool[:size]
    trial = Layout(integers(size), integers(size), floats(size))
    for turn in range(len(order)):
        if not _fill(model, pool, trial, order[turn], order[turn + 1 :], nudges[turn * len(model.widths) :]):
            return
    saving = 0.0
    for at, product in enumerate(pool):
        if trial.facings[at] == 0:
            trial.shelves[at], trial.costs[at] = -1, model.costs[model.start[product, 0]]
        saving += layout.costs[product] - trial.costs[at]
    if not saving >= -allowance:
        return
    for at, product in enumerate(pool):
        layout.facings[product], layout.shelves[product] = trial.facings[at], trial.shelves[at]
        layout.costs[product] = trial.costs[at]


@inner
def _fill(model: Model, pool: Ints, trial: Layout, shelf: int, later: Ints, nudges: Floats) -> bool:
    """Give `shelf` the best choice of the pool's products that stand nowhere yet. False if none fits."""
    members, count, entries = integers(len(pool)), 0, 0
    for at, product in enumerate(pool):
        if trial.facings[at] == 0 and model.last[product, shelf] > 0:
            members[count], count = at, count + 1
            entries += model.last[product, shelf] + 1
    if count == 0:
        return True
    costs, start, last, widths = floats(entries), integers(count), integers(count), integers(count)
    entries = 0
    for member in range(count):
        product = pool[members[member]]
        start[member], last[member], widths[member] = (
            entries,
            model.last[product, shelf],
            model.widths[product],
        )
        for facings in range(last[member] + 1):
            costs[entries + facings] = model.costs[model.start[product, shelf] + facings]
        for other in later:
            costs[entries] = min(costs[entries], model.offers[product, other])
        if len(later):
            costs[entries] += nudges[product]
        entries += last[member] + 1
    capacity = model.shelf_widths[shelf]
    chosen, cost, _, _ = knapsack(
        costs, start, last, widths, capacity, model.convex, start[:0], model.beam, model.work
    )
    for member in range(count):
        at = members[member]
        trial.facings[at], trial.shelves[at] = chosen[member], shelf
        trial.costs[at] = costs[start[member] + chosen[member]]
    return cost < np.inf
