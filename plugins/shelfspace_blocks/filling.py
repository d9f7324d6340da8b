"""Anneal one block's products within a rectangle. Each filling on the way may improve the block's curve."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_blocks.curves import Curves, best_within, rank_slots, slot_of
from shelfspace_blocks.moves import Dice, below, between, copy, exponential, inline, some_facings
from shelfspace_blocks.stock import Filling, Stock

_STAGES = 20
#: The last temperature, in the worth of one facing's width.
_COLD = 0.01
#: A unit too many costs this share of its price at first, and more after each stage that ends overfull.
_SOFT, _HARDENING = 0.55, 1.25


class Bench(NamedTuple):
    """Working space: the filling, and each shelf's load, room and penalty for a unit too many."""

    shelves: Ints
    facings: Ints
    loads: Ints
    rooms: Ints
    penalties: Floats


def new_bench(products: int, shelves: int) -> Bench:
    by_product, by_shelf = np.zeros((2, products), np.int64), np.zeros((2, shelves), np.int64)
    return Bench(by_product[0], by_product[1], by_shelf[0], by_shelf[1], np.zeros(shelves))


@compiled
def fill(
    stock: Stock,
    shelf_widths: Ints,
    curves: Curves,
    bench: Bench,
    dice: Dice,
    tasks: Ints,
    heat: float,
    best: Filling,
    is_given: bool,
) -> None:
    """Each task is a block, its lowest and highest shelf, a width, and a number of moves.

    It starts from `best` if that `is_given`, else from the curve, and leaves there the best that fits.
    """
    for task in range(len(tasks)):
        block, low, high, width = tasks[task, 0], tasks[task, 1], tasks[task, 2], tasks[task, 3]
        for shelf in range(low, high + 1):
            bench.rooms[shelf] = min(width, shelf_widths[shelf])
        if is_given:
            copy(best.shelves, bench.shelves, stock.firsts[block], stock.firsts[block + 1])
            copy(best.facings, bench.facings, stock.firsts[block], stock.firsts[block + 1])
        else:
            _start(stock, curves, bench, block, low, high, width)
        _anneal(stock, shelf_widths, curves, bench, dice, block, low, high, tasks[task, 4], heat, best)
        rank_slots(curves, block, curves.of_range[low, high])


@inline
def _start(stock: Stock, curves: Curves, bench: Bench, block: int, low: int, high: int, width: int) -> None:
    """The best filling known, or else each product where it pays best, a full shelf being dearer."""
    curve = curves.of_range[low, high]
    slot = best_within(curves, block, curve, width)
    for shelf in range(low, high + 1):
        bench.loads[shelf] = 0
    for product in range(stock.firsts[block], stock.firsts[block + 1]):
        place, count, least = low, 0, np.inf
        if slot > 0 or (slot == 0 and curves.best[block, curve, -1] > 0):
            place, count = low + curves.levels[curve, slot, product], curves.facings[curve, slot, product]
        else:
            for shelf in range(low, high + 1):
                facings = stock.ideal[product, shelf] * (width > 0)
                price = stock.prices[shelf] * (0.5 + bench.loads[shelf] / max(bench.rooms[shelf], 1))
                total = stock.costs[stock.start[product, shelf] + facings]
                total += price * facings * stock.widths[product]
                if total < least:
                    place, count, least = shelf, facings, total
        bench.shelves[product], bench.facings[product] = place, count
        bench.loads[place] += count * stock.widths[product]


@inline
def _anneal(
    stock: Stock,
    shelf_widths: Ints,
    curves: Curves,
    bench: Bench,
    dice: Dice,
    block: int,
    low: int,
    high: int,
    moves: int,
    heat: float,
    best: Filling,
) -> None:
    shelves, facings, loads, rooms, penalties = bench
    costs, start, widths = stock.costs, stock.start, stock.widths
    first, end, curve = stock.firsts[block], stock.firsts[block + 1], curves.of_range[low, high]
    price = mean_width = cost = 0.0
    for shelf in range(low, high + 1):
        loads[shelf], price = 0, price + stock.prices[shelf]
    for product in range(first, end):
        loads[shelves[product]] += facings[product] * widths[product]
        cost += costs[start[product, shelves[product]] + facings[product]]
        mean_width += widths[product] / (end - first)
    for shelf in range(low, high + 1):
        penalties[shelf] = _SOFT * (0.6 * stock.prices[shelf] + 0.4 * price / (high - low + 1))
    worth, least, is_new = mean_width * price / (high - low + 1), np.inf, True
    for stage in range(_STAGES if cost < np.inf else 0):
        temperature = worth * between(heat, _COLD, stage, _STAGES)
        for _ in range(moves // _STAGES + 1):
            if is_new:
                is_new, width, fits, is_possible = False, 0, True, True
                for shelf in range(low, high + 1):
                    width = max(width, loads[shelf])
                    fits &= loads[shelf] <= rooms[shelf]
                    is_possible &= loads[shelf] <= shelf_widths[shelf]
                if fits and cost < least:
                    least = cost
                    copy(shelves, best.shelves, first, end)
                    copy(facings, best.facings, first, end)
                slot = slot_of(curves, block, curve, width)
                wider = width - curves.widths[block, curve, slot]
                if is_possible and cost + price * (wider + 1e-9) < curves.costs[block, curve, slot]:
                    curves.widths[block, curve, slot], curves.costs[block, curve, slot] = width, cost
                    for product in range(first, end):
                        curves.levels[curve, slot, product] = shelves[product] - low
                        curves.facings[curve, slot, product] = facings[product]

            # One product goes from `here` to `there`. Another may then make way, or use the room.
            one, other = first + below(dice, end - first), first + below(dice, end - first)
            here, there, is_pair = shelves[one], shelves[other], one != other and below(dice, 8) > 0
            if not is_pair:
                there = low + below(dice, high - low + 1)
            back = here if below(dice, 7) else there
            load_here, load_there = loads[here], loads[there]
            loads[here] -= facings[one] * widths[one]
            loads[there] -= facings[other] * widths[other] * is_pair
            count, kind = stock.ideal[one, there], below(dice, 10)
            if kind < 3:
                count = some_facings(stock, dice, one, there, facings[one], rooms[there] - loads[there])
            elif kind < 7 and count == stock.ideal[one, here] and 0 < facings[one] <= stock.last[one, there]:
                count = facings[one]
            loads[there] += count * widths[one]
            rise = costs[start[one, there] + count] - costs[start[one, here] + facings[one]]
            others = 0
            if is_pair:
                if below(dice, 6):
                    others = _best_reply(stock, other, back, rooms[back] - loads[back], penalties[back])
                else:
                    others = some_facings(stock, dice, other, back, facings[other], rooms[back] - loads[back])
                loads[back] += others * widths[other]
                rise += costs[start[other, back] + others] - costs[start[other, there] + facings[other]]
            excess = penalties[here] * (max(loads[here], rooms[here]) - max(load_here, rooms[here]))
            if there != here:
                excess += penalties[there] * (max(loads[there], rooms[there]) - max(load_there, rooms[there]))
            if rise + excess < temperature * exponential(dice):
                shelves[one], facings[one] = there, count
                if is_pair:
                    shelves[other], facings[other] = back, others
                cost, is_new = cost + rise, rise != 0 or loads[here] != load_here
            else:
                loads[here], loads[there] = load_here, load_there
        for shelf in range(low, high + 1):
            penalties[shelf] *= _HARDENING if loads[shelf] > rooms[shelf] else 1.01


@inline
def _best_reply(stock: Stock, product: int, shelf: int, room: int, penalty: float) -> int:
    """The facings that fit the room, or one or two more if they pay their penalty."""
    last, width, start = stock.last[product, shelf], stock.widths[product], stock.start[product, shelf]
    facings = min(max(int(room / width), 0), last)
    least = stock.costs[start + facings]
    for more in range(facings + 1, min(facings + 3, last + 1)):
        total = stock.costs[start + more] + penalty * (more * width - max(room, 0))
        if total < least:
            facings, least = more, total
    return facings
