"""Anneal the rectangles, at the costs that the curves give.

Blocks take turns, and each goes as far left as those before it allow, which reaches every packing. Levels
may be overfull on the way: at first that costs little more than their price, and spare width earns it back.
"""

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_blocks.curves import Curves, best_within
from shelfspace_blocks.moves import Dice, below, between, copy, exponential, inline, keep_order
from shelfspace_blocks.reshaping import COLUMNS, HIGHEST, LEFT, LOWEST, SLOT, WIDTH, propose
from shelfspace_blocks.stock import Fixture

_STAGES = 24
#: The last temperature, in the worth of one facing's width, and the last premium on an overfull level.
_COLD, _HARD = 0.03, 3.0


@compiled
def anneal(
    fixture: Fixture,
    curves: Curves,
    prices: Floats,
    dice: Dice,
    layouts: Ints,
    orders: Ints,
    space: Ints,
    touched: Ints,
    step: float,
    moves: int,
    heat: float,
    softest: float,
) -> float:
    """Improve the first of three layouts and orders of turns. Return its cost, infinite if it does not fit.

    `step` is a typical facing's width. `space` has three rows by shelf, and `touched` a place for each block.
    """
    best, now, new = layouts[0], layouts[1], layouts[2]
    best_turns, turns, new_turns = orders[0], orders[1], orders[2]
    edges, new_edges, scratch = space[0], space[1], space[2]
    costs, of_range, blocks, shelves = curves.costs, curves.of_range, len(turns), len(prices)
    worth = cost = 0.0
    for shelf in range(shelves):
        worth, edges[shelf] = worth + step * prices[shelf] / shelves, 0
    least, hardening, overfull, disorder, is_first = np.inf, 1.0, 0, 0, True
    for stage in range(_STAGES):
        temperature = worth * between(heat, _COLD, stage, _STAGES)
        premium = hardening * between(softest, _HARD, stage, _STAGES)
        for _ in range(moves // _STAGES + 1):
            if is_first:
                count = blocks
                for block in range(blocks):
                    touched[block] = block
            else:
                count = propose(fixture, curves.ideal, of_range, dice, new, new_turns, touched, step)
            keep_order(fixture, new_turns)
            rise, first, end = 0.0, shelves, 0
            # Each touched block takes the best filling within its new width. Some then take all their room.
            for visit in range(count + (0 if is_first else min(count, 2))):
                block = touched[visit if visit < count else 2 * count - 1 - visit]
                low, high, width = new[block, LOWEST], new[block, HIGHEST], new[block, WIDTH]
                if visit >= count:
                    if below(dice, 3):
                        continue
                    width = _room(fixture, scratch, new, new_turns, block)
                curve = of_range[low, high]
                new[block, SLOT] = slot = max(best_within(curves, block, curve, width), 0)
                new[block, WIDTH] = curves.widths[block, curve, slot]
            for visit in range(count):
                block = touched[visit]
                low, old = new[block, LOWEST], now[block, LOWEST]
                rise += costs[block, of_range[low, new[block, HIGHEST]], new[block, SLOT]]
                if not is_first:
                    rise -= costs[block, of_range[old, now[block, HIGHEST]], now[block, SLOT]]
                first, end = (
                    min(first, fixture.bottoms[min(low, old)]),
                    max(end, fixture.tops[max(low, old)] + 1),
                )
            if is_first or len(fixture.order):
                first, end = 0, shelves
            new_disorder, more_overfull = _push(fixture, new_edges, new, new_turns, first, end), 0
            energy = rise + (new_disorder - disorder) * premium * worth * (1 + fixture.widths[0] / step)
            for shelf in range(first, end):
                width = fixture.widths[shelf]
                energy += prices[shelf] * (
                    _charge(new_edges[shelf], width, premium) - _charge(edges[shelf], width, premium)
                )
                more_overfull += int(new_edges[shelf] > width) - int(edges[shelf] > width)
            if is_first or energy < temperature * exponential(dice):
                cost, overfull, disorder, is_first = (
                    cost + rise,
                    overfull + more_overfull,
                    new_disorder,
                    False,
                )
                copy(new_edges, edges, first, end)
                copy(new_turns, turns, 0, blocks)
                for visit in range(count):
                    _copy_block(new, now, touched[visit])
                if cost < least - 1e-9 * worth and overfull + disorder == 0:
                    least = cost
                    copy(turns, best_turns, 0, blocks)
                    for block in range(blocks):
                        _copy_block(now, best, block)
            else:
                copy(turns, new_turns, 0, blocks)
                for visit in range(count):
                    _copy_block(now, new, touched[visit])
        if overfull + disorder and 2 * stage >= _STAGES:
            hardening *= 1.8
    if least == np.inf:
        copy(turns, best_turns, 0, blocks)
        for block in range(blocks):
            _copy_block(now, best, block)
    return least


@inline
def _copy_block(source: Ints, target: Ints, block: int) -> None:
    for column in range(COLUMNS):
        target[block, column] = source[block, column]


@inline
def _charge(edge: int, width: int, premium: float) -> float:
    """For a level that is taken up to `edge`, in units of its price."""
    excess = edge - width
    bend = excess / (width + 1)
    return excess * (1 + premium + bend if excess > 0 else max(1 - premium + bend, 0.0))


@inline
def _push(fixture: Fixture, edges: Ints, layout: Ints, turns: Ints, first: int, end: int) -> int:
    """Push left the blocks on these shelves. Return how many stand in too early a bay for their order."""
    for shelf in range(first, end):
        edges[shelf] = 0
    disorder = bay = last_left = 0
    for turn in range(len(turns)):
        block = turns[turn]
        low, high, width, left = layout[block, LOWEST], layout[block, HIGHEST], layout[block, WIDTH], 0
        if width and first <= low < end:
            for shelf in range(low, high + 1):
                left = max(left, edges[shelf])
            if fixture.is_ordered[block]:
                disorder += fixture.bottoms[low] < bay
                if fixture.bottoms[low] != bay:
                    bay, last_left = fixture.bottoms[low], 0
                left = max(left, last_left + 1 - width)
                last_left = max(last_left, left)
            for shelf in range(low, high + 1):
                edges[shelf] = left + min(width, fixture.widths[shelf])
            layout[block, LEFT] = left
    return disorder


@compiled
def room(fixture: Fixture, edges: Ints, layout: Ints, turns: Ints, block: int) -> int:
    return _room(fixture, edges, layout, turns, block)


@inline
def _room(fixture: Fixture, edges: Ints, layout: Ints, turns: Ints, block: int) -> int:
    """The widest that a block can be, with those before it pushed left and those after it right."""
    bottom, top = fixture.bottoms[layout[block, LOWEST]], fixture.tops[layout[block, LOWEST]]
    widest = 0
    for shelf in range(bottom, top + 1):
        widest = max(widest, fixture.widths[shelf])
    free = widest
    for side in range(2):
        for shelf in range(bottom, top + 1):
            edges[shelf] = side * (widest - fixture.widths[shelf])
        for turn in range(len(turns)):
            other = turns[len(turns) - 1 - turn if side else turn]
            low, high, edge = layout[other, LOWEST], layout[other, HIGHEST], 0
            if bottom <= low <= top and (other == block or layout[other, WIDTH]):
                for shelf in range(low, high + 1):
                    edge = max(edge, edges[shelf])
                if other == block:
                    free -= edge
                    break
                for shelf in range(low, high + 1):
                    edges[shelf] = edge + layout[other, WIDTH]
    return free
