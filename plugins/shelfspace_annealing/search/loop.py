"""The loop of `anneal`. A move is a kick and a refit."""

import numpy as np

from shelfspace import compiled
from shelfspace_annealing.chance import draw, exponential
from shelfspace_annealing.native import piece, spans
from shelfspace_annealing.records import Records
from shelfspace_annealing.search.cooling import BATCH, Cooling, set_pace, set_scale, steer
from shelfspace_annealing.search.elite import CHAMPION, Elite, clear, offer
from shelfspace_annealing.search.kick import chain, kick
from shelfspace_annealing.search.menus import RUNGS, Menus, fill, highest
from shelfspace_annealing.search.move import MOST_OPEN, Move, roll
from shelfspace_annealing.search.refit import refit
from shelfspace_annealing.search.shelving import Shelving, keeps_rules, penalty, place, seat_all
from shelfspace_annealing.search.table import Table


@compiled
def advance(
    plan: Shelving,
    table: Table,
    menus: Menus,
    move: Move,
    elite: Elite,
    coolings: Records[Cooling],
    is_new: bool,
    stop: int,
    k_max: int,
) -> tuple[float, int, bool]:
    """Run the iterations up to and including `stop`; see `Annealer.advance`.

    A new table is laid out here too, as each kernel that takes all these arrays is slow to compile and call.
    """
    plan, table, menus, move, elite, coolings = spans((plan, table, menus, move, elite, coolings))
    cooling, tally, accepted, has_news = coolings[0], move.tally[0], 0, False
    count, shelf_count = table.rows.shape
    if is_new:
        for product in range(count):
            fill(menus, table, product, plan.products[product].facings)
        seat_all(plan, table, menus)
        clear(elite)
        if keeps_rules(plan):
            offer(elite, plan, cooling.noise)
    if cooling.k == 0:
        set_scale(cooling, plan, table)
    if k_max != cooling.k_max:
        set_pace(cooling, count * shelf_count, k_max)
    for k in range(cooling.k + 1, stop + 1):
        # Metropolis's chance is drawn first, so that a move can be given up as soon as it is sure to fail.
        tally.random = draw(tally.random)
        if _propose(
            plan, table, menus, move, cooling.noise + cooling.temperature * exponential(tally.random)
        ):
            for at in range(tally.made):
                change = move.changes[at]
                own = plan.products[change.product]
                if own.facings != change.facings or own.shelf != change.shelf:
                    place(plan, table, menus, change.product, change.facings, change.shelf)
            accepted += 1
            if keeps_rules(plan):
                has_news |= offer(elite, plan, cooling.noise)
        if k % BATCH == 0:
            if steer(cooling, plan) and elite.costs[CHAMPION] < np.inf:
                for at in range(count):
                    place(plan, table, menus, at, elite.facings[CHAMPION, at], elite.shelves[CHAMPION, at])
            # A product without a facing may wait for one on any shelf.
            product, shelf = roll(move, count), roll(move, shelf_count)
            if plan.products[product].facings == 0 and table.rows[product, shelf].last:
                place(plan, table, menus, product, 0, shelf)
    cooling.k = stop
    return cooling.temperature, accepted, has_news


@piece
def _propose(plan: Shelving, table: Table, menus: Menus, move: Move, allowed: float) -> bool:
    """Draw a kick, and say whether its refits raise the energy by less than `allowed`."""
    tally, shelf_count, rules = move.tally[0], len(plan.shelves), len(plan.rules)
    product, tally.made = roll(move, len(plan.products)), 0
    source = target = plan.products[product].shelf
    if shelf_count > 1:
        target = roll(move, shelf_count - 1)
        target += target >= source
    stays = target == source or roll(move, 8) < (3 if rules else 1)
    if stays:  # Only through a rule can another shelf matter then.
        source, target = target if rules else source, source
    is_pair = source != target
    limit = plan.shelves[target].cost + is_pair * plan.shelves[source].cost + allowed
    for rule in range(rules):
        move.slack[rule] = plan.rules[rule].slack
        limit += penalty(plan.rules[rule], move.slack[rule])
    for rung in range(RUNGS):
        move.bounds[0, rung] = plan.bounds[target, rung]
        move.bounds[1, rung] = is_pair * plan.bounds[source, rung]
    if not kick(plan, table, menus, move, product, target):
        return False
    if not (stays or chain(plan, menus, move, source, target, limit)):
        return False

    # Now and then few may adapt, so that plans are met which only substitution or a rule makes good.
    tally.kicked, tally.most_open = tally.made, MOST_OPEN if roll(move, 16) else roll(move, 4)
    later, _ = highest(move.bounds[1])
    for side in range(1 + is_pair):
        bound, rung = highest(move.bounds[side])
        if not bound < limit - later:
            return False
        cost = refit(plan, table, menus, move, source if side else target, rung, bound, limit - later)
        limit, later = limit - cost, 0.0
    return limit > -np.inf
