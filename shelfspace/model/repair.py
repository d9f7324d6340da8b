"""From any numbers to a feasible plan, by dropping and adding facings greedily."""

from __future__ import annotations

import heapq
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
    _repair_each(model, shelf_widths, safe.shelves, counts.reshape(rows), places.reshape(rows))
    return Plan(counts, places)


def _whole(numbers: ArrayLike, low: int, high: Ints | int) -> Ints:
    return np.rint(np.fmin(np.fmax(numbers, low), high)).astype(np.int64, order="C")


@compiled
def _repair_each(model: _Model, shelf_widths: Ints, safe: Ints, facings: Ints, shelves: Ints) -> None:
    for plan in range(len(facings)):
        counts, places = facings[plan], shelves[plan]
        room = _place(model, shelf_widths, counts, places)
        _drop(model, room, counts, places)
        if room.min() < 0:  # The minimums alone overfill a shelf: use shelves that are known to hold them.
            for product in range(len(safe)):
                if model.required[product]:
                    places[product] = safe[product]
            room = _place(model, shelf_widths, counts, places)
            _drop(model, room, counts, places)
        _add(model, shelf_widths, room, counts, places)


@compiled
def _place(model: _Model, shelf_widths: Ints, facings: Ints, shelves: Ints) -> Ints:
    """Put each product on a shelf that it fits, within its limits there. Return each shelf's room."""
    room = shelf_widths.copy()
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
    return room


@compiled
def _saving(model: _Model, product: int, shelf: int, fewer: int, more: int) -> float:
    """What `more` facings save over `fewer`, for each unit of width."""
    row = model.start[product, shelf]
    return (model.costs[row + fewer] - model.costs[row + more]) / ((more - fewer) * model.widths[product])


@compiled
def _drop(model: _Model, room: Ints, facings: Ints, shelves: Ints) -> None:
    # A count of -1 stands for a product whose next step is yet to be priced.
    steps = [(-np.inf, product, -1) for product in range(len(facings))]
    while steps and room.min() < 0:
        _, product, count = heapq.heappop(steps)
        shelf = shelves[product]
        if shelf == NO_SHELF or room[shelf] >= 0:
            continue
        if count >= 0:
            room[shelf] += (facings[product] - count) * model.widths[product]
            facings[product] = count
        count = facings[product]
        if count == 0:
            shelves[product] = NO_SHELF
        elif count > model.fewest[product, shelf]:
            heapq.heappush(steps, (_saving(model, product, shelf, count - 1, count), product, count - 1))
        elif not model.required[product]:
            heapq.heappush(steps, (_saving(model, product, shelf, 0, count), product, 0))


@compiled
def _add(model: _Model, shelf_widths: Ints, room: Ints, facings: Ints, shelves: Ints) -> None:
    # A priority of −∞ stands for a product whose next step is yet to be priced.
    steps = [(-np.inf, product) for product in range(len(facings))]
    while steps:
        priority, product = heapq.heappop(steps)
        saving, shelf, count = _next_step(
            model, shelf_widths, room, product, facings[product], shelves[product]
        )
        if shelf != NO_SHELF and priority > -np.inf:
            room[shelf] -= (count - facings[product]) * model.widths[product]
            facings[product], shelves[product] = count, shelf
            saving, shelf, count = _next_step(model, shelf_widths, room, product, count, shelf)
        if shelf != NO_SHELF:
            heapq.heappush(steps, (-saving, product))


@compiled
def _next_step(
    model: _Model, shelf_widths: Ints, room: Ints, product: int, now: int, own: int
) -> tuple[float, int, int]:
    """Its saving, shelf and facings. A first step favours empty shelves, which leave room for more."""
    best, highest = (0.0, NO_SHELF, 0), 0.0
    for shelf in range(own, own + 1) if now else range(len(room)):
        count = max(now + 1, model.fewest[product, shelf])
        if count <= model.last[product, shelf] and (count - now) * model.widths[product] <= room[shelf]:
            saving = _saving(model, product, shelf, now, count)
            appeal = saving * (room[shelf] / shelf_widths[shelf]) ** 2
            if appeal > highest:
                best, highest = (saving, shelf, count), appeal
    return best
