"""How a rule for one shelf becomes a rule for several.

The rule first divides the width of all shelves, as if they were one. The products then choose shelves:
those that fit the fewest first, and among them the widest block first. Each takes the shelf with the most
units behind a facing that still has room for its block, or else the emptiest. Last, the rule fills each
shelf with the products that chose it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shelfspace import Ints, Plan, Problem

_WIDEST = np.iinfo(np.int64).max


class Shelf(NamedTuple):
    """The products that compete for one stretch of width."""

    products: Ints
    #: The shelf whose limits and units a facing apply to each product.
    places: Ints
    widths: Ints
    #: The facings that each must have, the fewest that it can have if any, and the most.
    start: Ints
    fewest: Ints
    most: Ints
    #: The width left by `start`.
    room: int

    def part(self, chosen: Ints) -> "Shelf":
        """The same room, for the `chosen` products alone and in that order."""
        products, places, widths, start, fewest, most = (column[chosen] for column in self[:-1])
        return Shelf(products, places, widths, start, fewest, most, self.room)


def plan_by(fill: Callable[[Shelf], Ints], problem: Problem) -> Plan:
    everything = np.arange(len(problem.products))
    places = np.where(problem.required, problem.minimum_plan.shelves, _deepest_shelves(problem))
    facings = fill(_shelf(problem, everything, places, problem.shelf_width))
    if len(problem.shelves) == 1:
        return Plan(facings)
    places = _choose_shelves(problem, facings, places)
    for index, width in enumerate(problem.shelf_widths.tolist()):
        if (products := np.flatnonzero(places == index)).size:
            facings[products] = fill(_shelf(problem, products, places[products], width))
    return Plan(facings, places)


def _shelf(problem: Problem, products: Ints, places: Ints, width: int) -> Shelf:
    fewest, most = problem.shelf_min_facings[products, places], problem.shelf_max_facings[products, places]
    start, widths = fewest * problem.required[products], problem.widths[products]
    room = min(width - sum((start * widths).tolist()), _WIDEST)
    return Shelf(products, places, widths, start, fewest, most, room)


def _deepest_shelves(problem: Problem) -> Ints:
    return np.where(problem.shelf_max_facings > 0, problem.units_per_facing, -1).argmax(axis=1)


def _choose_shelves(problem: Problem, facings: Ints, places: Ints) -> Ints:
    """A required product holds its place in the minimum plan until its turn, so all stay feasible."""
    allowed = problem.shelf_max_facings > 0
    minimums = problem.shelf_min_facings * (allowed & problem.required[:, None]) * problem.widths[:, None]
    spare = problem.shelf_widths.copy()
    np.subtract.at(spare, places, minimums[np.arange(places.size), places])
    unreserved, unclaimed = spare.tolist(), problem.shelf_widths.tolist()
    # A product without a facing still claims one, or all such products would wait on the same shelf.
    blocks = np.maximum(facings, 1) * problem.widths
    chosen = places.copy()
    for product in np.lexsort((-blocks, allowed.sum(axis=1), facings == 0)).tolist():
        block, needs = int(blocks[product]), minimums[product].tolist()
        units, old = problem.units_per_facing[product].tolist(), places[product]
        unreserved[old] += needs[old]
        offers = [
            (units[shelf] * (block <= unclaimed[shelf]), unclaimed[shelf], -shelf)
            for shelf, fits in enumerate(allowed[product].tolist())
            if fits and needs[shelf] <= unreserved[shelf]
        ]
        if offers:
            chosen[product] = shelf = -max(offers)[2]
            unreserved[shelf] -= needs[shelf]
            unclaimed[shelf] -= block
    return chosen
