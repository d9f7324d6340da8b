"""The one loop that every variant runs. It can stop and go on at any iteration without changing the walk."""

from typing import Any, NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_annealing.best import keep_as_best, note_change
from shelfspace_annealing.chance import accepts
from shelfspace_annealing.energy import (
    CANDIDATE,
    CURRENT,
    Coupling,
    candidate_objective,
    copy_sums,
    exchange_terms,
)
from shelfspace_annealing.native import piece
from shelfspace_annealing.thesis.neighbour import Moves, hopeful_neighbour, make_move, neighbour, next_step
from shelfspace_annealing.thesis.schedule import TEST, Schedule, set_tests

WINDOW = 100
_AHEAD = 256
#: A product's facings, and its row of the cost table.
PRODUCT = np.dtype([("facings", np.int64), ("start", np.int64), ("last", np.int64)])
#: What the loop carries from one stretch to the next, beside what the schedule sees. Moves and
#: chances have a generator each.
CARRIED = np.dtype([
    ("random", np.uint64), ("chance", np.uint64), ("room", np.int64), ("objective", np.float64),
    ("lowest", np.float64), ("dynamic_step", np.bool_), ("keep_best", np.bool_),
], align=True)  # fmt: skip


class State(NamedTuple):
    products: Any
    moves: Moves
    #: A view of the products' facings, and their one shelf.
    facings: Ints
    shelves: Ints
    #: One record each, of `WALK` and of `CARRIED`.
    walk: Any
    carried: Any
    #: `walk.accepted` after each of the last iterations, in a ring.
    window: Ints
    journal: Ints


@compiled
def advance(state: State, costs: Floats, coupling: Coupling | None, schedule: Schedule, stop: int) -> None:
    """Run the iterations after `walk.k`, up to and including `stop`. None compiles the coupling away.

    Unless something needs each iteration's outcome, their tests are set ahead and each move's ΔE is
    kept, so that `hopeful_neighbour` can pass over the candidates that are sure to be rejected.
    """
    products, moves, facings, shelves, walks, carrieds, window, journal = state
    walk, carried, tests = walks[0], carrieds[0], np.empty(_AHEAD, TEST)
    random, room = carried.random, carried.room
    is_stepwise = schedule.has_feedback or carried.dynamic_step or coupling is not None
    while walk.k < stop:
        count, done = 1 if is_stepwise else min(stop - walk.k, _AHEAD), 0
        carried.chance = set_tests(schedule, walks, tests, count, carried.chance)
        while done < count:
            if is_stepwise:
                (random, move), done = neighbour(moves, room, walk.step, random), 1
            else:
                random, move, done = hopeful_neighbour(moves, room, random, tests, done, count)
            test, product = tests[np.uint64(done - 1)], products[np.uint64(move >> 1)]
            change = walk.step * (2 * (move & 1) - 1)
            old, new = _entry(product, product.facings), _entry(product, product.facings + change)
            if coupling is not None:
                copy_sums(coupling.sums, CURRENT, CANDIDATE)
                exchange_terms(coupling.terms, coupling.sums, old, new)
                product.facings += change
                rise = candidate_objective(coupling.sums, coupling.oracle) - carried.objective
                product.facings -= change
            else:
                rise = costs[new] - costs[old]
            if is_stepwise:
                uphill = max(rise, 0.0) / test.temperature
                walk.entropy_change -= uphill if uphill > 0 else 0.0  # Not 0/0, where T = 0.
            if not accepts(rise, test.temperature, test.chance):
                continue

            product.facings += change
            room -= make_move(moves, move, walk.step)
            walk.energy_change += rise
            walk.accepted += 1
            if not is_stepwise:
                moves[np.uint64(move)].rise = costs[_entry(product, product.facings + change)] - costs[new]
                moves[np.uint64(move ^ 1)].rise = -rise
            if coupling is not None:
                copy_sums(coupling.sums, CANDIDATE, CURRENT)
                carried.objective += rise
            if carried.keep_best:
                note_change(journal, move >> 1)
                if walk.energy_change < carried.lowest:
                    carried.lowest = walk.energy_change
                    keep_as_best(journal, facings, shelves)

        if carried.dynamic_step:
            acceptance = (walk.accepted - window[walk.k % WINDOW]) / min(walk.k, WINDOW)
            window[walk.k % WINDOW] = walk.accepted
            walk.step = next_step(moves, room, walk.step, acceptance)
    carried.random, carried.room = random, room


@piece
def _entry(product: Any, facings: int) -> Any:
    """Past the end of its row a product's cost stays as it is, and the walk goes on."""
    return np.uint64(product.start) + min(np.uint64(facings), np.uint64(product.last))
