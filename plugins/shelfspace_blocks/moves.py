"""Random numbers, and the steps that the kernels share. `dice` holds the generator's state."""

import math
from typing import Any

import numpy as np

from shelfspace import Ints, compiled
from shelfspace_blocks.stock import Fixture, Stock

Dice = np.ndarray[Any, np.dtype[np.uint64]]
#: −ln u in the middle of equal bins of u.
_RISES = -np.log((np.arange(1024) + 0.5) / 1024)
#: Compiled into its callers, as a call would copy out every field of its tuples of arrays.
inline = compiled("leaf")


@inline
def below(dice: Dice, count: int) -> int:
    """From the high half of a linear congruential generator with Knuth's MMIX constants."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(((dice[0] >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32)))


@inline
def exponential(dice: Dice) -> float:
    """Times the temperature, it is the largest rise that the Metropolis rule accepts this time."""
    return _RISES[below(dice, len(_RISES))]


@inline
def between(first: float, last: float, stage: int, stages: int) -> float:
    return first * math.exp(math.log(last / first) * stage / (stages - 1))


@inline
def some_facings(stock: Stock, dice: Dice, product: int, shelf: int, now: int, room: int) -> int:
    """Near those that it has `now`, near the ideal, all that fit the `room`, or none."""
    kind = below(dice, 16)
    if kind < 5:
        facings = now + kind % 3 - 1
    elif kind < 9:
        facings = stock.ideal[product, shelf] + (kind - 4) // 2 - 1
    elif kind < 15:
        facings = int(room / stock.widths[product])
    else:
        facings = 0
    if 0 < facings < stock.fewest[product, shelf]:
        facings = stock.fewest[product, shelf] * below(dice, 2)
    return max(min(facings, stock.last[product, shelf]), 0)


@inline
def shift(turns: Ints, old: int, new: int) -> None:
    """Move one block to another turn."""
    block, step = turns[old], 1 if new > old else -1
    for turn in range(old, new, step):
        turns[turn] = turns[turn + step]
    turns[new] = block


@inline
def keep_order(fixture: Fixture, turns: Ints) -> None:
    """Let the blocks that have an order take their turns in it, which rules out no layout."""
    rank = 0
    for turn in range(len(turns) if len(fixture.order) else 0):
        if fixture.is_ordered[turns[turn]]:
            turns[turn], rank = fixture.order[rank], rank + 1


@inline
def copy(source: Ints, target: Ints, first: int, end: int) -> None:
    for at in range(first, end):
        target[at] = source[at]
