"""The best fillings known for each block, on each range of levels, at each width."""

import math
from typing import Any, NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_blocks.moves import inline
from shelfspace_blocks.stock import Filling, Fixture, Stock

_Small = np.ndarray[Any, np.dtype[np.int32]]
#: A curve has as many slots as keep the fillings within this many cells, between these limits.
_CELLS, _FEWEST_SLOTS, _MOST_SLOTS = 3_000_000, 12, 200


class Curves(NamedTuple):
    """A curve has a slot for each stretch of widths. Ranges of shelves that are alike share their curves."""

    #: The curve of each lowest and highest shelf; and for each curve, the lowest of one of its ranges.
    of_range: Ints
    lowest: Ints
    #: By block and curve: the greatest width of any use, and the width that pays best.
    reach: Ints
    ideal: Ints
    #: By block, curve and slot. `best` is the cheapest slot up to this one, or else the narrowest filled.
    widths: Ints
    costs: Floats
    best: Ints
    #: By curve, slot and product. Levels count from the range's lowest shelf.
    levels: _Small
    facings: _Small


def empty_curves(stock: Stock, fixture: Fixture, kinds: list[int]) -> Curves:
    """Shelves of one of the `kinds` are alike to every product."""
    of_range = np.full((len(kinds), len(kinds)), -1)
    numbers: dict[tuple[int, ...], int] = {}
    lowest: list[int] = []
    reaches = []
    spans = (stock.last * stock.widths[:, None]).astype(np.float64)
    for low, top in enumerate(fixture.tops.tolist()):
        for end in range(low + 1, top + 2):
            of_range[low, end - 1] = curve = numbers.setdefault(tuple(kinds[low:end]), len(numbers))
            if curve == len(lowest):
                wanted = np.add.reduceat(spans[:, low:end].max(axis=1), stock.firsts[:-1])
                lowest.append(low)
                reaches.append(np.clip(wanted, 1, max(fixture.widths[low:end].max(), 1)))
    reach = np.ascontiguousarray(np.array(reaches, np.int64).T)
    slots = min(max(_CELLS // (len(lowest) * stock.widths.size), _FEWEST_SLOTS), _MOST_SLOTS)
    shape, cells = (*reach.shape, slots), (len(lowest), slots, stock.widths.size)
    by_slot = np.zeros(shape, np.int64), np.full(shape, np.inf), np.full(shape, -1)
    by_product = np.zeros(cells, np.int32), np.zeros(cells, np.int32)
    return Curves(of_range, np.array(lowest), reach, 0 * reach, *by_slot, *by_product)


@inline
def slot_of(curves: Curves, block: int, curve: int, width: int) -> int:
    """Slots widen with the width. Slot 0 is for no facing at all."""
    share = min(max(width, 0) / curves.reach[block, curve], 1.0)
    return math.ceil((curves.costs.shape[2] - 1) * math.sqrt(share))


@inline
def best_within(curves: Curves, block: int, curve: int, width: int) -> int:
    """The slot of the cheapest filling that is no wider; else of the narrowest; −1 if none is known."""
    slot = slot_of(curves, block, curve, width)
    if slot and curves.widths[block, curve, slot] > width:
        slot -= 1
    return curves.best[block, curve, slot]


@inline
def rank_slots(curves: Curves, block: int, curve: int) -> None:
    costs, best = curves.costs, -1
    for slot in range(costs.shape[2]):
        if best < 0 and costs[block, curve, slot] < np.inf:
            best = slot
            for narrower in range(slot):
                curves.best[block, curve, narrower] = slot
        elif best >= 0 and costs[block, curve, slot] < costs[block, curve, best]:
            best = slot
        curves.best[block, curve, slot] = best


def recall(curves: Curves, blocks: Ints, lowest: Ints, highest: Ints, slots: Ints) -> Filling:
    """The fillings in each block's slot. `blocks` has each product's."""
    where = curves.of_range[lowest, highest][blocks], slots[blocks], np.arange(blocks.size)
    return Filling(lowest[blocks] + curves.levels[where], curves.facings[where].astype(np.int64))


@compiled
def cost_again(stock: Stock, curves: Curves) -> None:
    """After the stock's costs have changed."""
    blocks, count, slots = curves.costs.shape
    for block in range(blocks):
        for curve in range(count):
            for slot in range(slots):
                if curves.costs[block, curve, slot] < np.inf:
                    cost = 0.0
                    for product in range(stock.firsts[block], stock.firsts[block + 1]):
                        shelf = curves.lowest[curve] + curves.levels[curve, slot, product]
                        cost += stock.costs[
                            stock.start[product, shelf] + curves.facings[curve, slot, product]
                        ]
                    curves.costs[block, curve, slot] = cost
            rank_slots(curves, block, curve)
