"""The plan under search: who stands on each shelf, and what a facing more or fewer is worth to each."""

from typing import Any, NamedTuple

import numpy as np

from shelfspace import Ints
from shelfspace_annealing.native import piece
from shelfspace_annealing.search.table import Table

#: Where a product is. One without a facing has a shelf too, on which it is in line for one.
PRODUCT = np.dtype([(name, np.int64) for name in ("facings", "shelf", "seat")])
#: The width left on a shelf, and how many of its seats are taken.
SHELF = np.dtype([("room", np.int64), ("seated", np.int64)])
#: A product on a shelf. Its next step down frees width at a `loss`, and its next step up needs width for a
#: `gain`, both for each unit of width. A step is one facing, or all between none and the minimum.
SEAT = np.dtype(
    [("loss", float), ("freed", np.int64), ("gain", float), ("needed", np.int64), ("product", np.int64)]
)
#: Part of a move: a product, its facings and shelf before, and its entries of the table before and after.
CHANGE = np.dtype([(name, np.int64) for name in ("product", "facings", "shelf", "old", "new")])
MOST_CHANGES = 64


class Shelving(NamedTuple):
    products: Any
    shelves: Any
    #: By shelf, with the taken ones first.
    seats: Any
    changes: Any


def empty_shelving(count: int, shelf_widths: Ints) -> Shelving:
    products, shelves = np.zeros(count, PRODUCT), np.zeros(shelf_widths.size, SHELF)
    products["shelf"], shelves["room"] = -1, shelf_widths
    return Shelving(products, shelves, np.empty((shelves.size, count), SEAT), np.empty(MOST_CHANGES, CHANGE))


@piece
def step_down(row: Any, facings: int) -> int:
    return facings - 1 if facings > row.fewest else 0


@piece
def step_up(row: Any, facings: int) -> int:
    return max(facings + 1, row.fewest)


@piece
def place(plan: Shelving, table: Table, product: int, facings: int, shelf: int) -> None:
    """Give `product` these facings on this shelf, whether or not they fit."""
    own, row, target = plan.products[product], table.rows[product, shelf], plan.shelves[shelf]
    if own.shelf >= 0:
        source = plan.shelves[own.shelf]
        source.room += own.facings * row.width
        if own.shelf != shelf:
            source.seated -= 1
            last = plan.seats[own.shelf, source.seated]
            plan.seats[own.shelf, own.seat] = last
            plan.products[last.product].seat = own.seat
    if own.shelf != shelf:
        own.seat = target.seated
        target.seated += 1
    target.room -= facings * row.width
    own.facings, own.shelf = facings, shelf

    seat, fewer, more = plan.seats[shelf, own.seat], step_down(row, facings), step_up(row, facings)
    cost = table.costs[row.start + facings]
    seat.product, seat.freed, seat.needed = (
        product,
        (facings - fewer) * row.width,
        (more - facings) * row.width,
    )
    seat.loss = (table.costs[row.start + fewer] - cost) / seat.freed if facings else np.inf
    seat.gain = (cost - table.costs[row.start + more]) / seat.needed if more <= row.last else 0.0


@piece
def change(plan: Shelving, table: Table, made: int, product: int, facings: int, shelf: int) -> None:
    """Place `product`, as the change that follows `made` others of one move."""
    own, noted = plan.products[product], plan.changes[made]
    noted.product, noted.facings, noted.shelf = product, own.facings, own.shelf
    noted.old = table.rows[product, own.shelf].start + own.facings
    noted.new = table.rows[product, shelf].start + facings
    place(plan, table, product, facings, shelf)
