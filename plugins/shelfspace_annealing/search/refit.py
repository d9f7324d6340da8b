"""The cheapest facings for a shelf after a kick, by a short depth-first search of the menus."""

import numpy as np

from shelfspace_annealing.native import piece
from shelfspace_annealing.search.menus import CHOICES, RUNGS, Menus
from shelfspace_annealing.search.move import MOST_REFITTED, OPEN, Move, add_change, is_among, roll
from shelfspace_annealing.search.shelving import Shelving, penalty
from shelfspace_annealing.search.table import Table

_MOST_NODES = 200


@piece
def refit(
    plan: Shelving, table: Table, menus: Menus, move: Move, shelf: int, rung: int, bound: float, limit: float
) -> float:
    """Choose facings whose cost and penalty are below `limit`. Return the cost; infinity if there are none.

    `bound` is the shelf's at `rung`, so no choice's extra can be more than the difference.
    """
    depth = _open(plan, table, menus, move, shelf, rung, limit - bound)
    for other in range(RUNGS):
        move.floors[depth, other] = 0.0
    for at in range(depth - 1, -1, -1):
        product = move.changes[move.levels[at].change].product
        for other in range(RUNGS):
            move.floors[at, other] = move.floors[at + 1, other] + menus.floors[product, shelf, other]
    return _descend(plan, table, menus, move, shelf, rung, depth, limit)


@piece
def _open(plan: Shelving, table: Table, menus: Menus, move: Move, shelf: int, rung: int, spare: float) -> int:
    """Give a level to each product that has a choice, the kicked ones first, and return their number.

    The first level starts from the cost, room and slack that all the other products leave.
    """
    tally, root, seated = move.tally[0], move.levels[0], plan.shelves[shelf].seated
    root.cost, root.room, root.tried = plan.shelves[shelf].cost, plan.shelves[shelf].room, 0
    for rule in range(len(move.slack)):
        move.slacks[0, rule] = move.slack[rule]
    depth, seat, most_made = 0, roll(move, seated), tally.made + MOST_REFITTED
    for step in range(tally.kicked + seated):
        at = step
        if step >= tally.kicked:
            if depth >= tally.most_open or tally.made == most_made:
                break
            seat = seat - 1 if seat else seated - 1
            at, product = tally.made, plan.seats[shelf, seat]
            menu = menus.choices[product, shelf, rung]
            is_settled = plan.products[product].facings == menu[0].facings and menu[1].extra > spare
            if is_settled or is_among(move, tally.kicked, product):
                continue
            add_change(move, product, shelf, OPEN)
        change = move.changes[at]
        own, row = plan.products[change.product], table.rows[change.product, shelf]
        if own.shelf == shelf:
            root.cost -= table.costs[own.entry]
            root.room += own.facings * row.width
        if change.shelf != shelf:
            continue
        for rule in range(len(move.slack)):
            move.slacks[0, rule] += table.usage[own.entry, rule]
        menu = menus.choices[change.product, shelf, rung]
        if change.facings == OPEN and not menu[1].extra <= spare:
            change.facings = menu[0].facings
        if change.facings != OPEN:
            root.cost += table.costs[row.start + change.facings]
            root.room -= change.facings * row.width
            for rule in range(len(move.slack)):
                move.slacks[0, rule] -= table.usage[row.start + change.facings, rule]
            continue
        level, count, lacks_own = move.levels[depth], 0, own.shelf == shelf
        while count < CHOICES and menu[count].extra <= spare:
            move.options[depth, count] = menu[count].facings
            lacks_own &= menu[count].facings != own.facings
            count += 1
        move.options[depth, count] = own.facings  # A rule may need it, however it ranks.
        level.change, level.start, level.width = at, row.start, row.width
        level.options = count + (lacks_own and count == CHOICES)
        depth += 1
    return depth


@piece
def _descend(
    plan: Shelving, table: Table, menus: Menus, move: Move, shelf: int, rung: int, depth: int, limit: float
) -> float:
    levels, prices, rules = move.levels, menus.prices[shelf], len(move.slack)
    at, nodes, lowest = 0 if levels[0].room >= 0 else -1, 0, np.inf
    while at >= 0 and nodes < _MOST_NODES:
        level = levels[at]
        if at == depth:
            fines = 0.0
            for rule in range(rules):
                fines += penalty(plan.rules[rule], move.slacks[at, rule])
            if level.cost + fines < limit:
                limit, lowest = level.cost + fines, level.cost
                for other in range(depth):
                    move.changes[levels[other].change].facings = move.options[other, levels[other].tried - 1]
                for rule in range(rules):
                    move.slack[rule] = move.slacks[at, rule]
        if at == depth or level.tried == level.options:
            at -= 1
            continue
        facings = move.options[at, level.tried]
        level.tried += 1
        nodes += 1
        cost, room = level.cost + table.costs[level.start + facings], level.room - facings * level.width
        if cost + move.floors[at + 1, rung] - prices[rung] * room >= limit:
            at -= 1  # The options are in this bound's order.
            continue
        bound = -np.inf if room >= 0 else np.inf
        for other in range(RUNGS):
            bound = max(bound, move.floors[at + 1, other] - prices[other] * room)
        if cost + bound < limit:
            for rule in range(rules):
                move.slacks[at + 1, rule] = move.slacks[at, rule] - table.usage[level.start + facings, rule]
            at += 1
            levels[at].cost, levels[at].room, levels[at].tried = cost, room, 0
    return lowest
