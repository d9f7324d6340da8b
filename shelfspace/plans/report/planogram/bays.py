"""Which shelves stand above each other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelfspace.model.dimensions import MILLION
from shelfspace.model.facing_limits import UNLIMITED
from shelfspace.model.problem import Problem
from shelfspace.plans.report.planogram.items import Item
from shelfspace.plans.report.planogram.lettering import clean


@dataclass(frozen=True)
class Shelf:
    """Lengths are in the user's unit; a height of 0 is unknown."""

    name: str
    width: float
    height: float
    items: Sequence[Item]


@dataclass(frozen=True)
class Bay:
    name: str
    #: From the top down.
    shelves: Sequence[Shelf]

    @property
    def width(self) -> float:
        return max(shelf.width for shelf in self.shelves)


def bays_of(problem: Problem, items: Sequence[Item]) -> list[Bay]:
    """Without levels, the first shelf is the lowest. A level that comes again starts another bay."""
    count, details = len(problem.shelves), problem._details
    names = details.shelf_bays or (None,) * count
    levels = [np.nan] * count if details.shelf_levels is None else details.shelf_levels.astype(float).tolist()
    heights = np.zeros(count, np.int64) if details.shelf_heights is None else details.shelf_heights
    standing: dict[int, list[Item]] = {}
    for item in items:
        standing.setdefault(item.shelf, []).append(item)
    seen: Counter[tuple[str | None, float]] = Counter()
    columns: dict[tuple[str | None, int], list[tuple[float, int, Shelf]]] = {}
    for index, (bay, level) in enumerate(zip(names, levels, strict=True)):
        shelf = Shelf(
            clean(problem.shelves[index]),
            int(problem.shelf_widths[index]) / problem.width_scale,
            int(heights[index]) / MILLION if heights[index] < UNLIMITED else 0.0,
            standing.get(index, []),
        )
        is_known = not np.isnan(level)
        columns.setdefault((bay, seen[bay, level]), []).append((level if is_known else np.inf, index, shelf))
        seen[bay, level] += is_known
    return [
        Bay(clean(bay or ""), [shelf for *_, shelf in sorted(column, reverse=True)])
        for (bay, _), column in columns.items()
    ]
