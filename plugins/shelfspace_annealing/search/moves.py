"""A move is a kick and a refit: one or two products change, then others give way or take up the room."""

from typing import Any

import numpy as np

from shelfspace_annealing.chance import below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.search.shelving import MOST_CHANGES, Shelving, change, step_down, step_up
from shelfspace_annealing.search.table import Table

#: A record whose field `random` is the generator's state.
Dice = Any
#: A refit looks at no more products than this on a shelf, so that a move's cost is bounded.
_REACH = 64


@piece
def _roll(dice: Dice, sides: int) -> int:
    dice.random = draw(dice.random)
    return below(dice.random, sides)


@piece
def move(plan: Shelving, table: Table, dice: Dice) -> tuple[int, bool]:
    """Change the plan. Return the number of changes, and whether there are some and they fit."""
    products, shelves = plan.products, plan.shelves
    product = partner = _roll(dice, len(products))
    shelf = other = products[product].shelf
    if len(shelves) > 1 and _roll(dice, 8) < 5:
        other = _roll(dice, len(shelves) - 1)
        other += other >= shelf
    if shelves[other].seated and _roll(dice, 4) < (2 if other == shelf else 3):
        partner = plan.seats[other, _roll(dice, shelves[other].seated)].product

    made = int(np.int64(0))  # Not a literal, for which Numba would compile `change` again.
    for kicked, target in ((product, other), (partner, shelf)):
        own, row = products[kicked], table.rows[kicked, target]
        if other == shelf:
            facings = _resized(row, own.facings, dice)
        else:
            facings = _reshelved(row, own.facings * float(table.rows[kicked, own.shelf].units), dice)
        if facings > row.last or table.costs[row.start + facings] == np.inf:
            break
        change(plan, table, made, kicked, facings, target)
        made += 1
        if partner == product:
            break
    if not made:
        return made, False

    # On one shelf a refit could simply undo the kick; between shelves it may as well resize those that moved.
    exempt = (product, partner) if other == shelf or _roll(dice, 4) == 0 else (-1, -1)
    for target in (other, shelf):
        seated, refitted = shelves[target].seated, shelves[target]
        first = max(min(_roll(dice, seated + _REACH) - _REACH, seated - _REACH), 0)
        seats = plan.seats[target, first : min(first + _REACH, seated)]
        is_thrifty, fills = _roll(dice, 2), _roll(dice, 16)
        while made < MOST_CHANGES and (fills or refitted.room < 0):
            chosen = _best_step(seats, refitted.room, is_thrifty, *exempt)
            if chosen < 0:
                break
            row, had = table.rows[chosen, target], products[chosen].facings
            change(
                plan,
                table,
                made,
                chosen,
                step_down(row, had) if refitted.room < 0 else step_up(row, had),
                target,
            )
            made += 1
        if refitted.room < 0 or other == shelf:
            break
    return made, shelves[other].room >= 0 and shelves[shelf].room >= 0


@piece
def _resized(row: Any, facings: int, dice: Dice) -> int:
    """Mostly a step up or down; now and then a leap, which crosses the humps of a non-convex cost."""
    kind = _roll(dice, 16)
    if kind < 2:
        return _roll(dice, facings + 3 if kind else row.last + 1)
    return step_down(row, facings) if kind < 9 and facings else step_up(row, facings)


@piece
def _reshelved(row: Any, stock: float, dice: Dice) -> int:
    """Facings that hold about this `stock` on another shelf; more than `row.last` if none may stand there."""
    facings = int(min(stock / max(row.units, 1) + _roll(dice, 1500) / 1000 - 0.25, row.last))
    return max(facings, row.fewest) if facings or stock or not row.last else 0


@piece
def _best_step(seats: Any, room: int, is_thrifty: int, kicked: int, partner: int) -> int:
    """The product, not one just kicked, to give way at least loss or to gain most from the room; or −1.

    Width freed beyond the need pays only if something fills it, so a thrifty choice counts it as waste.
    """
    chosen, lowest = -1, np.inf if room < 0 else 0.0
    for at in range(len(seats)):
        seat = seats[at]
        if room >= 0:
            cost = -seat.gain * (seat.needed <= room)
        else:
            cost = seat.loss * max(seat.freed, -room) if is_thrifty else seat.loss
        if cost < lowest and seat.product != kicked and seat.product != partner:
            chosen, lowest = seat.product, cost
    return chosen
