"""Our extension of the neighbour function to several shelves: a third kind of move changes shelves."""

from typing import NamedTuple, Protocol

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records, records


class Product(Protocol):
    facings: int
    #: One without a facing has a shelf too, where it would get its first.
    shelf: int
    #: Its row of the cost table on that shelf.
    start: int
    last: int


class Place(Protocol):
    """A product on a shelf: its row of the cost table, its limits, and a facing's width."""

    start: int
    last: int
    fewest: int
    most: int
    width: int


class Bay(NamedTuple):
    places: Records[Place]
    #: The width left on each shelf.
    rooms: Ints


@piece
def entry(row: Product | Place, facings: int) -> int:
    """Past the end of its row a product's cost stays as it is, and the walk goes on. −1 is past it too."""
    return row.start + int(np.int64(min(np.uint64(np.int64(facings)), np.uint64(row.last))))


def first_bay(problem: shelfspace.Problem, products: Records[Product]) -> Bay:
    """Start `products` on the minimum plan. Those without a facing are dealt to their shelves in turn."""
    plan, allowed = problem.minimum_plan, problem.shelf_max_facings > 0
    turns = np.arange(len(products)) % np.maximum(allowed.sum(axis=1), 1)
    dealt = (allowed.cumsum(axis=1) > turns[:, None]).argmax(axis=1)
    products["facings"], products["shelf"] = plan.facings, np.where(plan.facings > 0, plan.shelves, dealt)
    places, rooms = records(Place, *allowed.shape), problem.shelf_widths.copy()
    places["fewest"] = problem.shelf_min_facings * problem.required[:, None]
    places["most"], places["width"] = problem.shelf_max_facings, problem.widths[:, None]
    np.subtract.at(rooms, products["shelf"], plan.facings * problem.widths)
    return Bay(places, rooms)


@piece
def _most_that_fit(bay: Bay, products: Records[Product], index: int, shelf: int) -> int:
    place, product = bay.places[index, shelf], products[index]
    return min(place.most, bay.rooms[shelf] // place.width + product.facings * (shelf == product.shelf))


@piece
def _facings_after(bay: Bay, products: Records[Product], index: int, change: int, shelf: int) -> int:
    """The product's facings after it gains `change` or goes to another `shelf`; −1 if it cannot."""
    place, product = bay.places[index, shelf], products[index]
    facings, most = product.facings + change, _most_that_fit(bay, products, index, shelf)
    if shelf != product.shelf:
        if place.most == 0 or (facings and not most):
            return -1
        facings = max(min(facings, most), place.fewest)
    return facings if place.fewest <= facings <= most else -1


@piece
def bay_neighbour(bay: Bay, products: Records[Product], step: int, bits: Bits) -> tuple[Bits, int, int, int]:
    """Draw moves until one is feasible. Return the generator's state, a product, its facings and shelf."""
    while True:
        bits = draw(bits)
        index, kind = divmod(below(bits, 3 * len(products)), 3)
        shelf, change = products[index].shelf, step * (kind - 1)
        if change == 0:
            bits = draw(bits)
            other = below(bits, len(bay.rooms) - 1)
            shelf = other + (other >= shelf)
        facings = _facings_after(bay, products, index, change, shelf)
        if facings >= 0:
            return bits, index, facings, shelf


@piece
def can_resize(bay: Bay, products: Records[Product], step: int) -> bool:
    for index in range(len(products)):
        for change in (-step, step):
            if _facings_after(bay, products, index, change, products[index].shelf) >= 0:
                return True
    return False


@shelfspace.compiled
def first_step(bay: Bay, products: Records[Product], step: int) -> int:
    """`step`, cut to the largest that a product can take; 1 if they can only change shelves; else 0."""
    largest = 0
    for index in range(len(products)):
        for shelf in range(len(bay.rooms)):
            if shelf == products[index].shelf:
                largest = max(largest, _most_that_fit(bay, products, index, shelf) - products[index].facings)
            elif _facings_after(bay, products, index, 0, shelf) >= 0:
                largest = max(largest, 1)
    return min(step, largest)


@piece
def reshelve(bay: Bay, product: Product, index: int, facings: int, shelf: int) -> None:
    """Update the rooms and the product's row, for a move that has yet to change its facings and shelf."""
    place = bay.places[index, shelf]
    bay.rooms[product.shelf] += product.facings * place.width
    bay.rooms[shelf] -= facings * place.width
    product.start, product.last = place.start, place.last
