"""Anneal single products, with the rectangles following them.

Only this sees the whole rule: the tolerance, shelves of unequal width, and the constraints' sums.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_blocks.moves import (
    Dice,
    below,
    between,
    copy,
    exponential,
    inline,
    keep_order,
    shift,
    some_facings,
)
from shelfspace_blocks.stock import Filling, Fixture, Stock

_STAGES = 30
#: The last temperature, in the worth of one facing's width.
_COLD = 0.01


class Rows(NamedTuple):
    """The constraints: each entry's usage, and each row's allowance and first penalty for a unit too many."""

    usage: Floats
    allowance: Floats
    penalties: Floats


class Shelving(NamedTuple):
    """A plan, and all that follows from it."""

    shelves: Ints
    facings: Ints
    turns: Ints
    blocks: Ints
    #: By block and shelf: the width taken, and where it begins.
    loads: Ints
    starts: Ints
    #: By block. An empty one has its lowest shelf above its highest.
    lowest: Ints
    highest: Ints
    sums: Floats
    #: By shelf: the end of the last product, and where the next rectangle may begin.
    ends: Ints
    clear: Ints


def shelving(stock: Stock, rows: Rows, blocks: Ints, filling: Filling, turns: Ints) -> Shelving:
    shelves, facings = filling.copy()
    loads, starts = np.zeros((2, turns.size, stock.prices.size), np.int64)
    np.add.at(loads, (blocks, shelves), facings * stock.widths)
    lowest = np.where(loads.any(axis=1), (loads > 0).argmax(axis=1), loads.shape[1])
    highest = np.where(loads.any(axis=1), loads.shape[1] - 1 - (loads[:, ::-1] > 0).argmax(axis=1), -1)
    sums = rows.usage[stock.start[np.arange(blocks.size), shelves] + facings].sum(axis=0)
    ends, clear = np.zeros((2, stock.prices.size), np.int64)
    return Shelving(shelves, facings, turns.copy(), blocks, loads, starts, lowest, highest, sums, ends, clear)


@compiled
def polish(
    stock: Stock,
    fixture: Fixture,
    rows: Rows,
    dice: Dice,
    now: Shelving,
    best: Shelving,
    moves: int,
    heat: float,
    turning: int,
) -> bool:
    """Return whether `best` got a plan that keeps every rule. Each block must start within one bay.

    `turning` moves in 100 only give a block another turn.
    """
    shelves, facings, turns, count = now.shelves, now.facings, now.turns, len(now.facings)
    price = worth = cost = 0.0
    for shelf in range(len(stock.prices)):
        price += stock.prices[shelf] / len(stock.prices)
    for product in range(count):
        worth += price * stock.widths[product] / count
    least, price = np.inf, 1.5 * price
    excess = np.inf
    for stage in range(_STAGES):
        temperature = worth * between(heat, _COLD, stage, _STAGES)
        breach = _breach(rows, now)
        for _ in range(moves // _STAGES + 1):
            allowed = price * excess + breach + temperature * exponential(dice)
            one = other = below(dice, count)
            block, kind, old, new = now.blocks[one], below(dice, 8), 0, 0
            if kind < 4:
                other = stock.firsts[block] + below(dice, stock.firsts[block + 1] - stock.firsts[block])
            elif kind < 6:
                other = below(dice, count)
            changes = 0 if excess == np.inf else 1 + (other != one)
            if changes and below(dice, 100) < turning:
                changes, old, new = 0, below(dice, len(turns)), below(dice, len(turns))
            shift(turns, old, new)
            keep_order(fixture, turns)
            here, had, there, has = shelves[one], facings[one], shelves[other], facings[other]
            rise, is_swap = 0.0, other != one and below(dice, 2) == 0
            for change in range(changes):
                product, shelf = (other, here) if change else (one, there)
                shelf, some = _choice(stock, fixture, dice, now, product, shelf if is_swap else -1)
                rise += _put(stock, rows, now, product, shelf, some)
            breached = _breach(rows, now)
            after = _pushed(fixture, now) if rise + breached < allowed else np.inf
            if rise + breached + price * after < allowed:
                cost, excess, breach = cost + rise, after, breached
                if excess == 0 and breach == 0 and cost < least:
                    least = cost
                    _keep(now, best)
            else:
                shift(turns, new, old)
                for change in range(changes):
                    product, shelf, some = (other, there, has) if change else (one, here, had)
                    _put(stock, rows, now, product, shelf, some)
        price *= 1.4 if excess else 0.95
        for row in range(len(now.sums)):
            rows.penalties[row] *= 1.5 if now.sums[row] > rows.allowance[row] else 0.85
    return least < np.inf


@inline
def _choice(
    stock: Stock, fixture: Fixture, dice: Dice, now: Shelving, product: int, shelf: int
) -> tuple[int, int]:
    """This shelf, or for −1 the product's own or another in its block's bay; and some facings there."""
    block, here, had = now.blocks[product], now.shelves[product], now.facings[product]
    low, high, span = now.lowest[block], now.highest[block], had * stock.widths[product]
    if shelf < 0 and (had == 0 or below(dice, 2)):
        is_alone = low > high or (low == high and now.loads[block, low] == span)
        bottom, top = (0, len(fixture.tops) - 1) if is_alone else (fixture.bottoms[low], fixture.tops[low])
        shelf = bottom + below(dice, top - bottom + 1)
    elif shelf < 0:
        shelf = here
    width = 0
    for level in range(low, high + 1):
        width = max(width, now.loads[block, level])
    room = width - now.loads[block, shelf] + span * (shelf == here)
    return shelf, some_facings(stock, dice, product, shelf, had, room)


@inline
def _put(stock: Stock, rows: Rows, now: Shelving, product: int, shelf: int, facings: int) -> float:
    """Return the rise in cost."""
    block, here, had = now.blocks[product], now.shelves[product], now.facings[product]
    old, new = stock.start[product, here] + had, stock.start[product, shelf] + facings
    now.shelves[product], now.facings[product] = shelf, facings
    now.loads[block, here] -= had * stock.widths[product]
    now.loads[block, shelf] += facings * stock.widths[product]
    for row in range(len(now.sums)):
        now.sums[row] += rows.usage[new, row] - rows.usage[old, row]
    low, high = min(now.lowest[block], shelf), max(now.highest[block], shelf)
    while low <= high and now.loads[block, low] == 0:
        low += 1
    while low <= high and now.loads[block, high] == 0:
        high -= 1
    now.lowest[block], now.highest[block] = (low, high) if low <= high else (len(now.ends), -1)
    return stock.costs[new] - stock.costs[old]


@inline
def _breach(rows: Rows, now: Shelving) -> float:
    breach = 0.0
    for row in range(len(now.sums)):
        breach += rows.penalties[row] * max(now.sums[row] - rows.allowance[row], 0.0)
    return breach


@inline
def _pushed(fixture: Fixture, now: Shelving) -> float:
    """Push the blocks to the left in their turns, and return the width that sticks out."""
    loads, ends, clear = now.loads, now.ends, now.clear
    for shelf in range(len(ends)):
        ends[shelf] = clear[shelf] = 0
    excess, bay, last_left = 0.0, 0, 0
    for turn in range(len(now.turns)):
        block = now.turns[turn]
        low, high, left, right = now.lowest[block], now.highest[block], 0, 0
        if low > high:
            continue
        if high > fixture.tops[low]:
            return np.inf
        for shelf in range(low, high + 1):
            left = max(left, clear[shelf])
        for shelf in range(low, high + 1):
            if loads[block, shelf]:
                now.starts[block, shelf] = max(left, ends[shelf])
                ends[shelf] = now.starts[block, shelf] + loads[block, shelf]
                right = max(right, ends[shelf])
        if fixture.is_ordered[block]:
            excess += fixture.widths[low] * (fixture.bottoms[low] < bay)
            if fixture.bottoms[low] != bay:
                bay, last_left = fixture.bottoms[low], 0
            more = max(last_left + 1 - right, 0)
            left = right + more
            for shelf in range(low, high + 1):
                if loads[block, shelf]:
                    now.starts[block, shelf] += more
                    ends[shelf] += more
                    left = min(left, now.starts[block, shelf])
            right, last_left = right + more, max(last_left, left)
        for shelf in range(low, high + 1):
            clear[shelf] = max(clear[shelf], right - fixture.tolerance)
    for shelf in range(len(ends)):
        excess += max(ends[shelf] - fixture.widths[shelf], 0)
    return excess


@inline
def _keep(now: Shelving, best: Shelving) -> None:
    copy(now.shelves, best.shelves, 0, len(now.shelves))
    copy(now.facings, best.facings, 0, len(now.facings))
    copy(now.turns, best.turns, 0, len(now.turns))
    for block in range(len(now.turns)):
        for shelf in range(now.lowest[block], now.highest[block] + 1):
            best.starts[block, shelf] = now.starts[block, shelf]
