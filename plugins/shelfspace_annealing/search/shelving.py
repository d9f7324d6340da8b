"""The plan under search: who stands on each shelf, and what a facing more or fewer is worth to each."""

from typing import Any, NamedTuple

import numpy as np

from shelfspace import Ints
from shelfspace_annealing.native import piece
from shelfspace_annealing.search.start import Rows

#: A product on a shelf. Its next step down frees width at a `loss`, and its next step up needs width for a
#: `gain`, both for each unit of width. A step is one facing, or all between none and the minimum.
SEAT = np.dtype([
    ("loss", np.float64), ("freed", np.int64), ("gain", np.float64), ("needed", np.int64), ("product", np.int64),
])  # fmt: skip
MOST_CHANGES = 24


class Shelving(NamedTuple):
    facings: Ints
    shelves: Ints
    #: `seats[shelf, :seated[shelf]]` are a shelf's products, and `places` is each product's index there.
    seats: Any
    seated: Ints
    places: Ints
    room: Ints
    #: The changes of the move being tried: product, facings and shelf before, and table entry before and after.
    changes: Ints


def empty_shelving(count: int, shelf_widths: Ints) -> Shelving:
    facings, shelves, places = np.zeros((3, count), np.int64)
    seats, seated = np.empty((shelf_widths.size, count), SEAT), np.zeros(shelf_widths.size, np.int64)
    changes = np.empty((MOST_CHANGES, 5), np.int64)
    return Shelving(facings, shelves - 1, seats, seated, places, shelf_widths.copy(), changes)


@piece
def step_down(rows: Rows, product: int, shelf: int, facings: int) -> int:
    return facings - 1 if facings > rows.fewest[product, shelf] else 0


@piece
def step_up(rows: Rows, product: int, shelf: int, facings: int) -> int:
    return max(facings + 1, rows.fewest[product, shelf])


@piece
def place(plan: Shelving, rows: Rows, product: int, facings: int, shelf: int) -> None:
    """Give `product` these facings on this shelf, whether or not they fit."""
    before, width = plan.shelves[product], rows.widths[product]
    if before >= 0:
        plan.room[before] += plan.facings[product] * width
    if shelf != before:
        if before >= 0:
            plan.seated[before] -= 1
            moved = plan.seats[before, plan.seated[before]]
            plan.seats[before, plan.places[product]] = moved
            plan.places[moved.product] = plan.places[product]
        plan.places[product] = plan.seated[shelf]
        plan.seated[shelf] += 1
    plan.room[shelf] -= facings * width
    plan.facings[product], plan.shelves[product] = facings, shelf

    seat, start = plan.seats[shelf, plan.places[product]], rows.start[product, shelf]
    fewer, more = step_down(rows, product, shelf, facings), step_up(rows, product, shelf, facings)
    cost = rows.costs[start + facings]
    seat.product, seat.freed, seat.needed = product, (facings - fewer) * width, (more - facings) * width
    seat.loss = (rows.costs[start + fewer] - cost) / seat.freed if facings else np.inf
    seat.gain = (
        (cost - rows.costs[start + more]) / seat.needed if more <= rows.last[product, shelf] else -np.inf
    )


@piece
def change(plan: Shelving, rows: Rows, made: int, product: int, facings: int, shelf: int) -> int:
    """Place `product`, as the change after `made` others of one move. Return the new count."""
    log, had, stood = plan.changes, plan.facings[product], plan.shelves[product]
    log[made, 0], log[made, 1], log[made, 2] = product, had, stood
    log[made, 3], log[made, 4] = rows.start[product, stood] + had, rows.start[product, shelf] + facings
    place(plan, rows, product, facings, shelf)
    return made + 1


@piece
def undo(plan: Shelving, rows: Rows, made: int) -> None:
    for at in range(made - 1, -1, -1):
        place(plan, rows, plan.changes[at, 0], plan.changes[at, 1], plan.changes[at, 2])
