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
    is_coupled,
)
from shelfspace_annealing.native import call_address
from shelfspace_annealing.thesis.neighbour import Products, neighbour, next_step
from shelfspace_annealing.thesis.schedule import Schedule

WINDOW = 100
#: What the loop carries from one stretch to the next, beside what the schedule sees.
CARRIED = np.dtype([
    ("random", np.uint64), ("room", np.int64), ("objective", np.float64), ("lowest", np.float64),
    ("accepted", np.int64), ("dynamic_step", np.bool_), ("keep_best", np.bool_),
], align=True)  # fmt: skip


class State(NamedTuple):
    products: Products
    #: Views of the products' facings, and of their one shelf.
    facings: Ints
    shelves: Ints
    #: One record each, of `WALK` and of `CARRIED`.
    walk: Any
    carried: Any
    #: 1 for each of the last candidates that was accepted, at its iteration modulo `WINDOW`.
    window: Ints
    journal: Ints


@compiled
def advance(state: State, costs: Floats, coupling: Coupling, schedule: Schedule, stop: int) -> None:
    """Run the iterations after `walk.k`, up to and including `stop`."""
    products, facings, shelves, walks, carrieds, window, journal = state
    walk, carried = walks[0], carrieds[0]
    terms, sums, oracle = coupling
    coupled = is_coupled(coupling)
    arguments = (schedule.options.ctypes.data, walks.ctypes.data)
    random, room, slot = carried.random, carried.room, walk.k % WINDOW
    for k in range(walk.k + 1, stop + 1):
        walk.k = k
        temperature = call_address(schedule.address, arguments)
        walk.temperature = temperature = temperature if temperature > 0 else 0.0

        random, bits, index, change = neighbour(products, room, walk.step, random)
        product = products[index]
        # Past the end of its row a product's cost stays as it is, and the walk goes on.
        old = np.uint64(product.start + min(product.facings, product.last))
        new = np.uint64(product.start + min(product.facings + change, product.last))
        if coupled:
            copy_sums(sums, CURRENT, CANDIDATE)
            exchange_terms(terms, sums, old, new)
            product.facings += change
            objective = candidate_objective(sums, oracle)
            product.facings -= change
            rise = objective - carried.objective
        else:
            objective, rise = 0.0, costs[new] - costs[old]

        walk.entropy_change -= max(rise, 0.0) / (temperature if temperature > 0 or rise > 0 else 1.0)
        accepted = accepts(rise, temperature, bits)
        if accepted:
            product.facings += change
            room -= change * product.width
            walk.energy_change += rise
            if coupled:
                copy_sums(sums, CANDIDATE, CURRENT)
                carried.objective = objective
            if carried.keep_best:
                note_change(journal, index)
                if walk.energy_change < carried.lowest:
                    carried.lowest = walk.energy_change
                    keep_as_best(journal, facings, shelves)

        carried.accepted += accepted - window[slot]
        window[slot] = accepted
        slot = slot + 1 if slot < WINDOW - 1 else 0
        walk.acceptance = carried.accepted / min(k, WINDOW)
        if carried.dynamic_step:
            walk.step = next_step(products, room, walk.step, walk.acceptance)
    carried.random, carried.room = random, room
