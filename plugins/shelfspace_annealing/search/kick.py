"""The random part of a move: a product changes its facings, or some products change shelves."""

import numpy as np

from shelfspace_annealing.native import piece
from shelfspace_annealing.search.menus import MIDDLE, RUNGS, Menus, highest
from shelfspace_annealing.search.move import MOST_KICKED, OPEN, Move, add_change, is_among, roll
from shelfspace_annealing.search.shelving import Shelving
from shelfspace_annealing.search.table import Row, Table

#: A chain looks at no more products than this on a shelf, so that a move's cost is bounded.
_REACH = 16


@piece
def kick(plan: Shelving, table: Table, menus: Menus, move: Move, product: int, target: int) -> bool:
    """Send `product` to `target`, if it can go. Its facings are drawn where a refit would undo the kick."""
    own, row = plan.products[product], table.rows[product, target]
    is_idle = own.shelf == target or own.facings == 0
    facings = (
        _drawn(menus, move, product, target, row, own.facings) if is_idle or not roll(move, 32) else OPEN
    )
    if row.last == 0 or facings > row.last or (is_idle and facings == own.facings):
        return False
    add_change(move, product, target, facings)
    cost, left = table.costs[row.start + max(facings, 0)], move.bounds[int(own.shelf != target)]
    for rung in range(RUNGS):
        fixed = cost + menus.prices[target, rung] * (row.width * facings)
        left[rung] -= menus.floors[product, own.shelf, rung]
        move.bounds[0, rung] += menus.floors[product, target, rung] if facings == OPEN else fixed
    return True


@piece
def _drawn(menus: Menus, move: Move, product: int, shelf: int, row: Row, facings: int) -> int:
    """Mostly a step down or up; else a good choice at some price, or any, to cross the humps of a cost."""
    kind = roll(move, 32)
    if kind < 3:
        return roll(move, row.last + 1)
    if kind < 12:
        return menus.choices[product, shelf, roll(move, menus.choices.shape[2])][roll(move, 3)].facings
    if kind < 22 and facings:
        return facings - 1 if facings > row.fewest else 0
    return max(facings + 1, row.fewest)


@piece
def chain(plan: Shelving, menus: Menus, move: Move, source: int, target: int, limit: float) -> bool:
    """Send products from the more crowded shelf to the other. Say whether the bounds came below `limit`."""
    bounds = move.bounds
    for kicked in range(1, MOST_KICKED):
        (first, first_rung), (second, second_rung) = highest(bounds[0]), highest(bounds[1])
        is_below = first + second < limit
        if is_below and roll(move, 2):
            return True
        # The middle prices are those of a good plan: what loses at them is seldom won back.
        if kicked > 1 and not bounds[0, MIDDLE] + bounds[1, MIDDLE] < limit:
            break
        side = int(second_rung + roll(move, 2) > first_rung)
        old, new = (source, target) if side else (target, source)
        partner, lowest = _partner(plan, menus, move, side, old, new, limit)
        if partner < 0 or (is_below and not lowest < limit):
            return is_below
        add_change(move, partner, new, OPEN)
        for rung in range(RUNGS):
            bounds[side, rung] -= menus.floors[partner, old, rung]
            bounds[1 - side, rung] += menus.floors[partner, new, rung]
        if lowest < limit and roll(move, 4):
            return True
    return False


@piece
def _partner(
    plan: Shelving, menus: Menus, move: Move, side: int, old: int, new: int, limit: float
) -> tuple[int, float]:
    """A product whose going brings the bounds below `limit`, or else nearest, or −1; and their sum."""
    left, entered, seated = move.bounds[side], move.bounds[1 - side], plan.shelves[old].seated
    seat, chosen, lowest = roll(move, seated), -1, np.inf
    for _ in range(min(seated, _REACH)):
        seat = seat - 1 if seat else seated - 1
        product = plan.seats[old, seat]
        freed, taken = menus.floors[product, old], menus.floors[product, new]
        without, within = left[0] - freed[0], entered[0] + taken[0]
        for rung in range(1, RUNGS):
            without, within = max(without, left[rung] - freed[rung]), max(within, entered[rung] + taken[rung])
        if without + within < lowest and not is_among(move, move.tally[0].made, product):
            chosen, lowest = product, without + within
            if lowest < limit:
                break
    return chosen, lowest
