"""From any numbers to a feasible plan, by dropping and adding facings greedily."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.compiling import compiled
from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.cost_table import CostTable
from shelfspace.model.plan import NO_SHELF, Plan


class _Model(NamedTuple):
    costs: Floats
    start: Ints
    fewest: Ints
    last: Ints
    widths: Ints
    required: Flags


class _Steps(NamedTuple):
    """A heap of products, by the priority of their next step, which leads to so many facings."""

    heap: Ints
    priorities: Floats
    counts: Ints


def repair(
    facings: ArrayLike,
    shelves: ArrayLike | None,
    *,
    table: CostTable,
    required: Flags,
    fewest: Ints,
    most: Ints,
    widths: Ints,
    shelf_widths: Ints,
    safe: Plan,
) -> Plan:
    """`fewest` is by product and shelf, and `most` by product. The `safe` plan holds the minimums."""
    counts = _whole(facings, 0, most)
    places = _whole(NO_SHELF if shelves is None else shelves, NO_SHELF, shelf_widths.size - 1)
    places = np.broadcast_to(places, counts.shape).copy()
    model = _Model(table.costs, table.start, fewest, table.last, widths, required)
    rows = (-1, widths.size)
    steps = _Steps(np.empty(widths.size, np.int64), np.empty(widths.size), np.empty(widths.size, np.int64))
    space = steps, shelf_widths.copy()
    _repair_each(model, shelf_widths, safe.shelves, *space, counts.reshape(rows), places.reshape(rows))
    return Plan(counts, places)


def _whole(numbers: ArrayLike, low: int, high: Ints | int) -> Ints:
    return np.rint(np.fmin(np.fmax(numbers, low), high)).astype(np.int64, order="C")


@compiled("lazy")
def _repair_each(
    model: _Model, shelf_widths: Ints, safe: Ints, steps: _Steps, room: Ints, facings: Ints, shelves: Ints
) -> None:
    for plan in range(len(facings)):
        counts, places = facings[plan], shelves[plan]
        for turn in range(2):
            # If the minimums alone overfill a shelf, use shelves that are known to hold them.
            for product in range(turn * len(safe)):
                if model.required[product]:
                    places[product] = safe[product]
            _place(model, shelf_widths, room, counts, places)
            if _drop(model, steps, room, counts, places):
                break
        _add(model, steps, shelf_widths, room, counts, places)


@compiled("leaf")
def _place(model: _Model, shelf_widths: Ints, room: Ints, facings: Ints, shelves: Ints) -> None:
    """Put each product on a shelf that it fits, within its limits there, and set each shelf's room."""
    for shelf in range(len(room)):
        room[shelf] = shelf_widths[shelf]
    for product in range(len(facings)):
        shelf = shelves[product]
        if shelf == NO_SHELF or model.last[product, shelf] == 0:
            shelf = NO_SHELF
            for other in range(len(room)):
                if model.last[product, other] > 0 and (shelf == NO_SHELF or room[other] > room[shelf]):
                    shelf = other
        if shelf == NO_SHELF or (facings[product] == 0 and not model.required[product]):
            facings[product], shelves[product] = 0, NO_SHELF
            continue
        count = min(max(facings[product], model.fewest[product, shelf]), model.last[product, shelf])
        facings[product], shelves[product] = count, shelf
        room[shelf] -= count * model.widths[product]


@compiled("leaf")
def _saving(model: _Model, product: int, shelf: int, fewer: int, more: int) -> float:
    """What `more` facings save over `fewer`, for each unit of width."""
    row = model.start[product, shelf]
    return (model.costs[row + fewer] - model.costs[row + more]) / ((more - fewer) * model.widths[product])


@compiled("leaf")
def _start(steps: _Steps) -> int:
    """A priority of −∞ stands for a product whose next step is yet to be priced."""
    for product in range(len(steps.heap)):
        steps.heap[product], steps.priorities[product], steps.counts[product] = product, -np.inf, -1
    return len(steps.heap)


@compiled("leaf")
def _settle(steps: _Steps, size: int, stays: bool) -> int:
    """Move the first product to its place, or drop it unless it `stays`. Return the heap's size."""
    heap, priorities, _ = steps
    size -= not stays
    product, at = heap[0 if stays else size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and _is_before(priorities, heap[child + 1], heap[child]):
            child += 1
        if _is_before(priorities, product, heap[child]):
            break
        heap[at], at = heap[child], child
    heap[at] = product
    return size


@compiled("leaf")
def _is_before(priorities: Floats, one: int, other: int) -> bool:
    return priorities[one] < priorities[other] or (priorities[one] == priorities[other] and one < other)


@compiled("leaf")
def _drop(model: _Model, steps: _Steps, room: Ints, facings: Ints, shelves: Ints) -> bool:
    """Return whether all shelves then hold their products."""
    size, overfull = _start(steps), 0
    for shelf in range(len(room)):
        overfull += int(room[shelf] < 0)
    while size and overfull:
        product, count = steps.heap[0], -1
        shelf = shelves[product]
        if shelf != NO_SHELF and room[shelf] < 0:
            if steps.counts[product] >= 0:
                room[shelf] += (facings[product] - steps.counts[product]) * model.widths[product]
                facings[product] = steps.counts[product]
                overfull -= int(room[shelf] >= 0)
            now = facings[product]
            if now == 0:
                shelves[product] = NO_SHELF
            elif now > model.fewest[product, shelf] or not model.required[product]:
                count = now - 1 if now > model.fewest[product, shelf] else 0
                steps.priorities[product] = _saving(model, product, shelf, count, now)
                steps.counts[product] = count
        size = _settle(steps, size, count >= 0)
    return overfull == 0


@compiled("leaf")
def _add(model: _Model, steps: _Steps, shelf_widths: Ints, room: Ints, facings: Ints, shelves: Ints) -> None:
    size = _start(steps)
    while size:
        product = steps.heap[0]
        saving, shelf, count = _next_step(
            model, shelf_widths, room, product, facings[product], shelves[product]
        )
        if shelf != NO_SHELF and steps.priorities[product] > -np.inf:
            room[shelf] -= (count - facings[product]) * model.widths[product]
            facings[product], shelves[product] = count, shelf
            saving, shelf, count = _next_step(model, shelf_widths, room, product, count, shelf)
        steps.priorities[product] = -saving
        size = _settle(steps, size, shelf != NO_SHELF)


@compiled("leaf")
def _next_step(
    model: _Model, shelf_widths: Ints, room: Ints, product: int, now: int, own: int
) -> tuple[float, int, int]:
    """Its saving, shelf and facings. A first step favours empty shelves, which leave room for more."""
    best, highest = (0.0, NO_SHELF, 0), 0.0
    for shelf in range(own, own + 1) if now else range(len(room)):
        count = max(now + 1, model.fewest[product, shelf])
        if count <= model.last[product, shelf] and (count - now) * model.widths[product] <= room[shelf]:
            saving = _saving(model, product, shelf, now, count)
            share = room[shelf] / shelf_widths[shelf]
            appeal = saving * (share * share)
            if appeal > highest:
                best, highest = (saving, shelf, count), appeal
    return best
