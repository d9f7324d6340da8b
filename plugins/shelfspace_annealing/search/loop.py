"""The loop of `anneal`. A move is a kick and a refit; a broken rule is fined more until it is kept."""

from typing import Protocol

import numpy as np

from shelfspace import compiled
from shelfspace_annealing.chance import draw, exponential
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records
from shelfspace_annealing.search.elite import CHAMPION, Elite, offer
from shelfspace_annealing.search.kick import chain, kick
from shelfspace_annealing.search.menus import RUNGS, Menus, highest
from shelfspace_annealing.search.move import MOST_OPEN, Move, roll
from shelfspace_annealing.search.refit import refit
from shelfspace_annealing.search.shelving import Shelving, keeps_rules, penalty, place
from shelfspace_annealing.search.table import Table

#: The iterations between two steps of the temperature and the fines, and the fines' step.
_BATCH, _FINING = 32, 1.03
#: A cooling's first temperature over its last: from the best plan, and at least from any other.
MILD, _HOT = 15.0, 25.0


class Carried(Protocol):
    """What the loop carries from one stretch to the next."""

    k: int
    accepted: int
    temperature: float
    coldest: float
    #: The coolings done, and the share of one that an iteration is.
    phase: float
    pace: float
    #: A difference in cost below this is rounding error.
    noise: float


@compiled
def advance(
    plan: Shelving, table: Table, menus: Menus, move: Move, elite: Elite, carried: Records[Carried], stop: int
) -> None:
    """Run the iterations after `k`, up to and including `stop`."""
    state, tally = carried[0], move.tally[0]
    if elite.costs[CHAMPION] == np.inf and keeps_rules(plan):
        offer(elite, plan, state.noise)
    for k in range(state.k + 1, stop + 1):
        # Metropolis's chance is drawn first, so that a move can be given up as soon as it is sure to fail.
        tally.random = draw(tally.random)
        if _propose(plan, table, menus, move, state.noise + state.temperature * exponential(tally.random)):
            for at in range(tally.made):
                change = move.changes[at]
                own = plan.products[change.product]
                if own.facings != change.facings or own.shelf != change.shelf:
                    place(plan, table, menus, change.product, change.facings, change.shelf)
            state.accepted += 1
            if keeps_rules(plan):
                offer(elite, plan, state.noise)
        if k % _BATCH == 0:
            if _steer(plan, state) and elite.costs[CHAMPION] < np.inf:
                for at in range(len(plan.products)):
                    place(plan, table, menus, at, elite.facings[CHAMPION, at], elite.shelves[CHAMPION, at])
            # A product without a facing may wait for one on any shelf.
            product, shelf = roll(move, len(plan.products)), roll(move, len(plan.shelves))
            if plan.products[product].facings == 0 and table.rows[product, shelf].last:
                place(plan, table, menus, product, plan.products[product].facings, shelf)
    state.k = stop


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
    later = highest(move.bounds[1])[0]
    for side in range(1 + is_pair):
        bound, rung = highest(move.bounds[side])
        if not bound < limit - later:
            return False
        cost = refit(plan, table, menus, move, source if side else target, rung, bound, limit - later)
        limit, later = limit - cost, 0.0
    return limit > -np.inf


@piece
def _steer(plan: Shelving, state: Carried) -> bool:
    """Set the temperature and the fines. Say whether a cooling begins that starts from the best plan."""
    last = int(state.phase) + 1
    state.phase += _BATCH * state.pace
    number = int(state.phase) + 1
    # Of the others every second starts hotter, every fourth hotter still, in case the scale misleads.
    span = MILD if number % 2 else _HOT * (number & -number)
    state.temperature = state.coldest * span ** (number - state.phase)
    keeps = keeps_rules(plan)
    for at in range(len(plan.rules)):
        rule = plan.rules[at]
        if rule.slack < 0:
            rule.fine = min(rule.fine * _FINING, 1e20 * rule.least_fine)
            # A fine that has grown this far without effect needs heat to act.
            state.temperature = max(state.temperature, 0.1 * rule.fine * rule.surcharge)
        elif keeps:
            rule.fine = max(rule.fine / _FINING, rule.least_fine)
    return number != last and number % 2 == 1
