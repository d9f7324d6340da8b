"""Which shelves stand above each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelfspace.model import positions
from shelfspace.model.dimensions import MILLION
from shelfspace.model.facing_limits import UNLIMITED
from shelfspace.model.problem import Problem
from shelfspace.plans.report.planogram.items import Item
from shelfspace.plans.report.planogram.lettering import clean
from shelfspace.plans.report.planogram.patches import Patch


@dataclass(frozen=True)
class Shelf:
    """Lengths are in the user's unit; a height of 0 is unknown."""

    index: int
    name: str
    width: float
    height: float
    items: Sequence[Item]
    patches: Sequence[Patch]


@dataclass(frozen=True)
class Bay:
    name: str
    #: From the top down.
    shelves: Sequence[Shelf]

    @property
    def width(self) -> float:
        return max(shelf.width for shelf in self.shelves)


def bays_of(problem: Problem, items: Sequence[Item], patches: Sequence[Patch] = ()) -> list[Bay]:
    count, details = len(problem.shelves), problem._details
    heights = np.zeros(count, np.int64) if details.shelf_heights is None else details.shelf_heights
    standing: dict[int, list[Item]] = {}
    for item in items:
        standing.setdefault(item.shelf, []).append(item)

    def shelf(index: int) -> Shelf:
        return Shelf(
            index,
            clean(problem.shelves[index]),
            int(problem.shelf_widths[index]) / problem.width_scale,
            int(heights[index]) / MILLION if heights[index] < UNLIMITED else 0.0,
            standing.get(index, []),
            [patch for patch in patches if index in patch.shelves],
        )

    names = details.shelf_bays or (None,) * count
    return [
        Bay(clean(names[own[0]] or ""), [shelf(index) for index in reversed(own)])
        for own in positions.bays_of(count, details.shelf_bay_numbers, details.shelf_walk)
    ]
