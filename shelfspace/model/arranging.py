"""Positions for a plan: made where it has none, tidied where it has, and checked in integers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shelfspace.model import positions as lines
from shelfspace.model.arrays import Ints
from shelfspace.model.blocks import Blocks
from shelfspace.model.details import Details


@dataclass(frozen=True)
class Arranger:
    """For one plan's `shelves` and `spans`, the width that each product takes. No shelf is overfull."""

    products: tuple[str, ...]
    shelf_widths: Ints
    blocks: Blocks | None
    details: Details
    length: Callable[[int], str]
    shelves: Ints
    spans: Ints

    def arranged(self, rough: Ints | None) -> Ints:
        """Tidy positions with the blocks in the order that they have in `rough`; if those fail, `rough`."""
        if (blocks := self.blocks) is None:
            return lines.side_by_side(self.shelves, self.spans, self.details.sequence)
        if rough is None:
            turns = [*blocks.order, *sorted(set(range(len(blocks.names))).difference(blocks.order))]
        else:
            rectangles = blocks._rectangles(self.shelves, rough, self.spans)
            turns = [each.block for each in sorted(rectangles, key=lambda it: it.left + it.right)]
        turns = list(dict.fromkeys(turns))
        tidy = lines.spread(blocks, self.shelf_widths, self.shelves, self.spans, turns, self.details.sequence)
        return tidy if rough is None or self.fault(tidy) is None else rough

    def sorted(self, positions: Ints) -> Ints:
        """With the order within each block that the user asked for, if any."""
        if self.details.sequence is None or not self.details.is_sorted:
            return positions
        if self.blocks:
            groups = self.blocks.of_product
        else:
            groups = np.unique([brand or "" for brand in self.details.brands or ()], return_inverse=True)[1]
        groups = groups if groups.size else 0 * positions
        return lines.in_sequence(positions, self.shelves, self.spans, groups, self.details.sequence)

    def fault(self, positions: Ints) -> str | None:
        """How the positions break a rule, if they do."""
        placed = np.flatnonzero(self.spans)
        placed = placed[np.lexsort((positions[placed], self.shelves[placed]))]
        lefts, spans, shelves = positions[placed], self.spans[placed], self.shelves[placed]
        for at in np.flatnonzero((lefts < 0) | (lefts > self.shelf_widths[shelves] - spans)):
            return (
                f'product "{self.products[placed[at]]}" sticks out: it runs from {self.length(lefts[at])} to '
                f"{self.length(int(lefts[at]) + int(spans[at]))} on a shelf that is "
                f"{self.length(self.shelf_widths[shelves[at]])} wide"
            )
        for at in np.flatnonzero((np.diff(shelves) == 0) & (np.diff(lefts) < spans[:-1])):
            first, second = (self.products[product] for product in placed[at : at + 2])
            overlap = min(lefts[at] + spans[at] - lefts[at + 1], spans[at + 1])
            return f'products "{first}" and "{second}" overlap by {self.length(overlap)}'
        if self.blocks is None:
            return None
        return self.blocks._fault(self.blocks._rectangles(self.shelves, positions, self.spans), self.length)
