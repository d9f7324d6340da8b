"""The loop of `anneal`. A thermostat steers the share of uphill moves accepted, so no scale is assumed."""

import math
from typing import Any

import numpy as np

from shelfspace import Ints, compiled
from shelfspace_annealing.best import keep_as_best, note_change
from shelfspace_annealing.chance import accepts, draw
from shelfspace_annealing.energy import (
    CANDIDATE,
    CURRENT,
    Coupling,
    candidate_objective,
    copy_sums,
    exchange_terms,
    is_coupled,
)
from shelfspace_annealing.search.moves import move
from shelfspace_annealing.search.shelving import Shelving, place, undo
from shelfspace_annealing.search.start import Rows

#: What the loop carries from one stretch to the next. `objective` counts from the start unless coupled.
CARRIED = np.dtype([
    ("random", np.uint64), ("k", np.int64), ("k_max", np.int64), ("accepted", np.int64),
    ("temperature", np.float64), ("objective", np.float64), ("lowest", np.float64),
    ("first_share", np.float64), ("last_share", np.float64), ("noise", np.float64),
])  # fmt: skip
_RESPONSE = 0.03


@compiled
def seat_all(plan: Shelving, rows: Rows, facings: Ints, shelves: Ints) -> None:
    for product in range(len(facings)):
        place(plan, rows, product, facings[product], shelves[product])


@compiled
def advance(plan: Shelving, rows: Rows, coupling: Coupling, journal: Ints, carried: Any, stop: int) -> None:
    """Run the iterations after `k`, up to and including `stop`."""
    state, random = carried[0], carried[0].random
    terms, sums, oracle = coupling
    costs, changes, facings, shelves = rows.costs, plan.changes, plan.facings, plan.shelves
    coupled, cooling = is_coupled(coupling), math.log(state.last_share / state.first_share) / state.k_max
    for k in range(state.k + 1, stop + 1):
        random, made, fits = move(plan, rows, random)
        if not fits:
            undo(plan, rows, made)
            continue
        rise = 0.0
        if coupled:
            copy_sums(sums, CURRENT, CANDIDATE)
            for at in range(made):
                exchange_terms(terms, sums, changes[at, 3], changes[at, 4])
            rise = candidate_objective(sums, oracle) - state.objective
        else:
            for at in range(made):
                rise += costs[changes[at, 4]] - costs[changes[at, 3]]

        random, bits = draw(random)
        accepted = accepts(rise, state.temperature, bits)
        if state.noise < rise < np.inf:
            if state.temperature == 0:
                state.temperature = rise / 1000
            # On average the two factors cancel when the share accepted is the one wanted.
            state.temperature *= 1 + _RESPONSE * (state.first_share * math.exp(cooling * k) - accepted)
        if not accepted:
            undo(plan, rows, made)
            continue
        state.accepted += 1
        state.objective += rise
        copy_sums(sums, CANDIDATE, CURRENT)
        for at in range(made):
            note_change(journal, changes[at, 0])
        if state.objective < state.lowest:
            state.lowest = state.objective
            keep_as_best(journal, facings, shelves)
    state.k, state.random = stop, random
