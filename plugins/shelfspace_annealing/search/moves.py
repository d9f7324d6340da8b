"""A move is a kick and a refit: one or two products change, then others give way or take up the room."""

import numpy as np

from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.search.shelving import MOST_CHANGES, Shelving, change, step_down, step_up
from shelfspace_annealing.search.start import Rows

#: A refit looks at no more products than this on a shelf, so that a move's cost is bounded.
_REACH = 64


@piece
def move(plan: Shelving, rows: Rows, random: Bits) -> tuple[Bits, int, bool]:
    """Change the plan. Return the generator's state, the number of changes, and whether the plan fits."""
    random, bits = draw(random)
    product = below(bits, len(plan.facings))
    shelf = other_shelf = plan.shelves[product]
    partner, kind = product, np.int64(bits & np.uint64(15))
    random, bits = draw(random)
    if len(plan.room) > 1 and kind < 10:
        other_shelf = below(bits, len(plan.room) - 1)
        other_shelf += other_shelf >= shelf
        random, bits = draw(random)
        made = _reshelve(plan, rows, 0, product, other_shelf, bits)
        if made and kind < 7:
            random, bits = draw(random)
            partner = plan.seats[other_shelf, below(bits, plan.seated[other_shelf])].product
            if partner != product:
                made = _reshelve(plan, rows, made, partner, shelf, bits)
    else:
        made = _resize(plan, rows, 0, product, bits)
        if made and kind & 1:
            random, bits = draw(random)
            partner = plan.seats[shelf, below(bits, plan.seated[shelf])].product
            made = _resize(plan, rows, made, partner, bits)
    if not made:
        return random, 0, False
    random, bits = draw(random)
    made = _refit(plan, rows, made, shelf, product, partner, bits)
    if other_shelf != shelf:
        made = _refit(plan, rows, made, other_shelf, product, partner, bits)
    return random, made, plan.room[shelf] >= 0 and plan.room[other_shelf] >= 0


@piece
def _change_if_allowed(plan: Shelving, rows: Rows, made: int, product: int, facings: int, shelf: int) -> int:
    if facings > rows.last[product, shelf] or rows.costs[rows.start[product, shelf] + facings] == np.inf:
        return made
    return change(plan, rows, made, product, facings, shelf)


@piece
def _resize(plan: Shelving, rows: Rows, made: int, product: int, bits: Bits) -> int:
    """Mostly a step up or down; now and then a leap, which crosses the humps of a non-convex cost."""
    shelf, facings, kind = plan.shelves[product], plan.facings[product], bits & np.uint64(15)
    if kind == 0:
        facings = below(bits, rows.last[product, shelf] + 1)
    elif kind == 1:
        facings = below(bits, facings + 3)
    elif kind < 9 and facings:
        facings = step_down(rows, product, shelf, facings)
    else:
        facings = step_up(rows, product, shelf, facings)
    return _change_if_allowed(plan, rows, made, product, facings, shelf)


@piece
def _reshelve(plan: Shelving, rows: Rows, made: int, product: int, shelf: int, bits: Bits) -> int:
    """Take the product to `shelf` with about the same stock."""
    if rows.last[product, shelf] == 0:
        return made
    stock = plan.facings[product] * float(rows.units[product, plan.shelves[product]])
    dither = float(bits & np.uint64(0xFFFF)) / 0x10000 * 1.5 - 0.25
    facings = int(min(stock / max(rows.units[product, shelf], 1) + dither, rows.last[product, shelf]))
    if facings > 0 or stock > 0:
        facings = max(facings, rows.fewest[product, shelf])
    return _change_if_allowed(plan, rows, made, product, facings, shelf)


@piece
def _refit(plan: Shelving, rows: Rows, made: int, shelf: int, kicked: int, partner: int, bits: Bits) -> int:
    """Drop the cheapest steps of the other products until the shelf holds, then add the best that fit."""
    seats, seated = plan.seats, plan.seated[shelf]
    first = min(max(below(bits, seated + _REACH) - _REACH, 0), max(seated - _REACH, 0))
    end = min(first + _REACH, seated)
    # Freeing more than is needed pays only if something fills the rest, so half of the moves count it as waste.
    is_thrifty, fills = bits & np.uint64(1), bits & np.uint64(30)
    while made < MOST_CHANGES:
        room, chosen = plan.room[shelf], -1
        if room < 0:
            lowest = np.inf
            for at in range(first, end):
                seat = seats[np.uint64(shelf), np.uint64(at)]
                loss = seat.loss * max(seat.freed, -room) if is_thrifty else seat.loss
                if loss < lowest and seat.product != kicked and seat.product != partner:
                    lowest, chosen = loss, seat.product
        elif fills:
            highest = 0.0
            for at in range(first, end):
                seat = seats[np.uint64(shelf), np.uint64(at)]
                gain = seat.gain * (seat.needed <= room)
                if gain > highest and seat.product != kicked and seat.product != partner:
                    highest, chosen = gain, seat.product
        if chosen < 0:
            break
        facings = plan.facings[chosen]
        facings = (
            step_down(rows, chosen, shelf, facings) if room < 0 else step_up(rows, chosen, shelf, facings)
        )
        made = change(plan, rows, made, chosen, facings, shelf)
    return made
