"""The plan under search: who stands on each shelf, and the sums that judge a move without a recount."""

from typing import NamedTuple, Protocol

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records, records
from shelfspace_annealing.search.menus import RUNGS, Menus
from shelfspace_annealing.search.table import Seating, Table

#: The share of a step that is added to any excess, so that even one of a hair's breadth is worth mending.
SURCHARGE = 0.1


class Product(Protocol):
    facings: int
    shelf: int
    seat: int
    #: Its entry of the table.
    entry: int


class Shelf(Protocol):
    room: int
    seated: int
    cost: float


class Rule(Protocol):
    """A row of the constraints. Usage costs `price`, which the table includes; excess costs `fine` more."""

    #: The allowance less the usage.
    slack: float
    price: float
    fine: float
    least_fine: float
    #: What a facing typically uses.
    step: float


class Shelving(NamedTuple):
    products: Records[Product]
    shelves: Records[Shelf]
    #: The products on each shelf, in its first `seated` cells.
    seats: Ints
    #: By shelf and rung, the least that its products could cost.
    bounds: Floats
    rules: Records[Rule]


def unseated(widths: Ints, rules: Records[Rule], seating: Seating) -> Shelving:
    """For `seat_all` to complete. The slack of the `rules` is still their whole allowance."""
    count, shelf_count = seating[0].size, widths.size
    products, shelves = records(Product, count), records(Shelf, shelf_count)
    (products["facings"], products["shelf"]), shelves["room"] = seating, widths
    return Shelving(
        products, shelves, np.empty((shelf_count, count), np.int64), np.empty((shelf_count, RUNGS)), rules
    )


@piece
def seat_all(plan: Shelving, table: Table, menus: Menus) -> None:
    """Facings past the end of a row are dropped."""
    for shelf in range(len(plan.shelves)):
        for rung in range(RUNGS):
            plan.bounds[shelf, rung] = -menus.prices[shelf, rung] * plan.shelves[shelf].room
    for product in range(len(plan.products)):
        own = plan.products[product]
        _sit_down(
            plan, table, menus, product, min(own.facings, table.rows[product, own.shelf].last), own.shelf
        )


@piece
def place(plan: Shelving, table: Table, menus: Menus, product: int, facings: int, shelf: int) -> None:
    """Give `product` these facings on this shelf, whether or not they fit."""
    own = plan.products[product]
    _count(plan, table, menus, product, -1)
    last = plan.seats[own.shelf, plan.shelves[own.shelf].seated]
    plan.seats[own.shelf, own.seat], plan.products[last].seat = last, own.seat
    _sit_down(plan, table, menus, product, facings, shelf)


@piece
def _sit_down(plan: Shelving, table: Table, menus: Menus, product: int, facings: int, shelf: int) -> None:
    own = plan.products[product]
    own.facings, own.shelf, own.seat = facings, shelf, plan.shelves[shelf].seated
    own.entry, plan.seats[shelf, own.seat] = table.rows[product, shelf].start + facings, product
    _count(plan, table, menus, product, 1)


@piece
def _count(plan: Shelving, table: Table, menus: Menus, product: int, sign: int) -> None:
    own = plan.products[product]
    shelf = plan.shelves[own.shelf]
    shelf.seated += sign
    shelf.room -= sign * own.facings * table.rows[product, own.shelf].width
    shelf.cost += sign * table.costs[own.entry]
    for rung in range(RUNGS):
        plan.bounds[own.shelf, rung] += sign * menus.floors[product, own.shelf, rung]
    for at in range(len(plan.rules)):
        plan.rules[at].slack -= sign * table.usage[own.entry, at]


@piece
def penalty(rule: Rule, slack: float) -> float:
    """Slack gives back the price that it saved, so a plan that keeps the rule is judged by its own cost."""
    return rule.price * slack if slack >= 0 else rule.fine * (SURCHARGE * rule.step - slack)


@piece
def keeps_rules(plan: Shelving) -> bool:
    keeps = True
    for at in range(len(plan.rules)):
        keeps &= plan.rules[at].slack >= 0
    return keeps
