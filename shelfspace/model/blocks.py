"""The rule that each block's products stand in a rectangle of their own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from shelfspace.model.arrays import FrozenArrays, Ints

#: Each bay's shelves from the bottom up. Bays run from left to right.
Bays = tuple[tuple[int, ...], ...]


class Rectangle(NamedTuple):
    """The smallest that holds a block's facings. Levels count from 0 at the bottom of the bay."""

    block: int
    bay: int
    lowest: int
    highest: int
    left: int
    right: int


@dataclass(frozen=True, eq=False)
class Blocks(FrozenArrays):
    """Product i belongs to block `of_product[i]`. Lengths are integers, as the problem's widths are.

    A block's rectangle is the smallest that holds its facings, and lies in one bay. Two that share a level
    overlap by at most `tolerance`. Of the blocks in `order`, an earlier one is neither in a later bay than
    a later one, nor begins where that has ended.
    """

    names: tuple[str, ...]
    of_product: Ints
    #: Each bay's shelves (indices) from the bottom up. Bays run from left to right.
    bays: Bays
    tolerance: int = 0
    order: tuple[int, ...] = ()

    def _places(self) -> tuple[Ints, Ints]:
        """The bay and the level of each shelf."""
        places = {shelf: (bay, level) for bay, own in enumerate(self.bays) for level, shelf in enumerate(own)}
        bays, levels = np.array([places[shelf] for shelf in range(len(places))]).T
        return bays, levels

    def _rectangles(self, shelves: Ints, lefts: Ints, spans: Ints) -> list[Rectangle]:
        """One for each block and each bay in which it has facings."""
        if not (placed := np.flatnonzero(spans)).size:
            return []
        bays, levels = (column[shelves[placed]] for column in self._places())
        keys = self.of_product[placed] * len(self.bays) + bays
        order = np.argsort(keys)
        keys, firsts = np.unique(keys[order], return_index=True)
        columns = [
            *np.divmod(keys, len(self.bays)),
            np.minimum.reduceat(levels[order], firsts),
            np.maximum.reduceat(levels[order], firsts),
            np.minimum.reduceat(lefts[placed][order], firsts),
            np.maximum.reduceat((lefts + spans)[placed][order], firsts),
        ]
        return list(map(Rectangle._make, np.column_stack(columns).tolist()))

    def _fault(self, rectangles: Sequence[Rectangle], length: Callable[[int], str] = str) -> str | None:
        """How the rectangles break the rule, if they do."""
        own: dict[int, Rectangle] = {}
        for rectangle in rectangles:
            if own.setdefault(rectangle.block, rectangle) is not rectangle:
                return f'block "{self.names[rectangle.block]}" stands in more than one bay'
        open_ones: list[Rectangle] = []
        for new in sorted(rectangles, key=lambda it: (it.bay, it.left)):
            open_ones = [old for old in open_ones if old.bay == new.bay and old.right > new.left]
            for old in open_ones:
                overlap = min(old.right, new.right) - new.left
                if overlap > self.tolerance and old.lowest <= new.highest and new.lowest <= old.highest:
                    allowed = f", more than {length(self.tolerance)}" if self.tolerance else ""
                    return (
                        f'the rectangles of blocks "{self.names[old.block]}" and "{self.names[new.block]}" '
                        f"overlap by {length(overlap)}{allowed}"
                    )
            open_ones.append(new)
        for early, late in combinations([own[block] for block in self.order if block in own], 2):
            if (early.bay, early.left) >= (late.bay, late.right):
                return (
                    f'block "{self.names[early.block]}" is wholly to the right of '
                    f'"{self.names[late.block]}", against the order of blocks'
                )
        return None

    def _dissolving(self, dissolved: Sequence[int], products: Sequence[str]) -> Blocks:
        """With each product of these blocks as a block of its own. The others keep their numbers."""
        loose = np.flatnonzero(np.isin(self.of_product, dissolved))
        of_product = self.of_product.copy()
        of_product[loose] = len(self.names) + np.arange(loose.size)
        return replace(
            self,
            names=(*self.names, *(products[product] for product in loose.tolist())),
            of_product=of_product,
            order=tuple(block for block in self.order if block not in dissolved),
        )


@dataclass(frozen=True)
class BlockRule:
    """What the flags ask of every problem. The tolerance is in millionths."""

    column: str
    tolerance: int = 0
    order: tuple[str, ...] = ()

    def apply(self, cells: Sequence[str | None], products: Sequence[str], bays: Bays, divisor: int) -> Blocks:
        """A product with a blank cell is a block of its own, and lends it its name."""
        keys = [number if cell is None else cell for number, cell in enumerate(cells)]
        numbers: Mapping[int | str, int] = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return Blocks(
            tuple(products[key] if isinstance(key, int) else key for key in numbers),
            np.array([numbers[key] for key in keys], np.int64),
            bays,
            self.tolerance // divisor,
            tuple(numbers[name] for name in self.order if name in numbers),
        )
