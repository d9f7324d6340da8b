"""The one loop that every variant runs. It can stop and go on at any iteration without changing the walk."""

from typing import Any, NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_annealing.best import keep_as_best, note_change
from shelfspace_annealing.chance import accepts, draw
from shelfspace_annealing.energy import (
    CANDIDATE,
    CURRENT,
    Coupling,
    candidate_objective,
    copy_sums,
    exchange_terms,
)
from shelfspace_annealing.native import call_address
from shelfspace_annealing.thesis.neighbour import Moves, make_move, neighbour, next_step
from shelfspace_annealing.thesis.schedule import Schedule

WINDOW = 100
#: A product's facings, and its row of the cost table.
PRODUCT = np.dtype([("facings", np.int64), ("start", np.int64), ("last", np.int64)])
#: What the loop carries from one stretch to the next, beside what the schedule sees.
CARRIED = np.dtype([
    ("random", np.uint64), ("room", np.int64), ("objective", np.float64), ("lowest", np.float64),
    ("dynamic_step", np.bool_), ("keep_best", np.bool_),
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
    """Run the iterations after `walk.k`, up to and including `stop`. None compiles the coupling away."""
    products, moves, facings, shelves, walks, carrieds, window, journal = state
    walk, carried = walks[0], carrieds[0]
    arguments = (schedule.options.ctypes.data, walks.ctypes.data)
    random = carried.random
    for k in range(walk.k + 1, stop + 1):
        walk.k = k
        temperature = call_address(schedule.address, arguments)
        walk.temperature = temperature = temperature if temperature > 0 else 0.0

        random, move = neighbour(moves, carried.room, walk.step, random)
        product, change = products[np.uint64(move >> 1)], walk.step * (2 * (move & 1) - 1)
        # Past the end of its row a product's cost stays as it is, and the walk goes on.
        old = product.start + min(product.facings, product.last)
        new = product.start + min(product.facings + change, product.last)
        if coupling is not None:
            copy_sums(coupling.sums, CURRENT, CANDIDATE)
            exchange_terms(coupling.terms, coupling.sums, old, new)
            product.facings += change
            rise = candidate_objective(coupling.sums, coupling.oracle) - carried.objective
            product.facings -= change
        else:
            rise = costs[np.uint64(new)] - costs[np.uint64(old)]

        uphill = max(rise, 0.0) / temperature
        walk.entropy_change -= uphill if uphill > 0 else 0.0  # Not 0/0, where T = 0.
        random = draw(random)
        if accepts(rise, temperature, random):
            product.facings += change
            carried.room -= make_move(moves, move, walk.step)
            walk.energy_change += rise
            walk.accepted += 1
            if coupling is not None:
                copy_sums(coupling.sums, CANDIDATE, CURRENT)
                carried.objective += rise
            if carried.keep_best:
                note_change(journal, move >> 1)
                if walk.energy_change < carried.lowest:
                    carried.lowest = walk.energy_change
                    keep_as_best(journal, facings, shelves)

        if carried.dynamic_step:
            acceptance = (walk.accepted - window[k % WINDOW]) / min(k, WINDOW)
            window[k % WINDOW] = walk.accepted
            walk.step = next_step(moves, carried.room, walk.step, acceptance)
    carried.random = random
