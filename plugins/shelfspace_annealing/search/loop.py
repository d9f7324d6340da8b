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
from shelfspace_annealing.search.shelving import Shelving, place
from shelfspace_annealing.search.table import Table

#: What the loop carries from one stretch to the next. `objective` counts from the start unless coupled.
#: A rise below `noise` is rounding error, and does not count as uphill.
CARRIED = np.dtype([
    ("random", np.uint64), ("k", np.int64), ("k_max", np.int64), ("accepted", np.int64),
    ("temperatures", np.float64, 2), ("objective", np.float64), ("lowest", np.float64), ("noise", np.float64),
])  # fmt: skip
#: The share by which one accepted uphill move lowers the temperature.
_RESPONSE = 0.1


@compiled
def seat_all(plan: Shelving, table: Table, facings: Ints, shelves: Ints) -> None:
    for product in range(len(facings)):
        place(plan, table, product, facings[product], shelves[product])


@compiled
def advance(plan: Shelving, table: Table, coupling: Coupling, journal: Ints, carried: Any, stop: int) -> None:
    """Run the iterations after `k`, up to and including `stop`."""
    state, costs, changes = carried[0], table.costs, plan.changes
    facings, shelves = plan.products["facings"], plan.products["shelf"]
    terms, sums, oracle = coupling
    # The more products, the fewer of the moves are worth a try, and the longer a damaged start takes to mend.
    first_share, last_share = min(0.1, 1.5 / len(facings)), min(0.002, 0.02 / len(facings))
    coupled, cooling = is_coupled(coupling), math.log(last_share / first_share) / state.k_max
    for k in range(state.k + 1, stop + 1):
        made, fits = move(plan, table, state)
        rise = 0.0 if fits else np.inf
        if fits and coupled:
            copy_sums(sums, CURRENT, CANDIDATE)
            for at in range(made):
                exchange_terms(terms, sums, changes[at].old, changes[at].new)
            rise = candidate_objective(sums, oracle) - state.objective
        elif fits:
            for at in range(made):
                rise += costs[changes[at].new] - costs[changes[at].old]

        state.random = draw(state.random)
        # Moves between shelves are far larger than those within one, so each kind has its own temperature.
        kind = int(made > 0 and changes[0].shelf != shelves[changes[0].product])
        accepted = accepts(rise, state.temperatures[kind], state.random)
        if state.noise < rise < np.inf:
            if state.temperatures[kind] == 0:
                state.temperatures[kind] = rise / 1000
            # The rises and falls cancel when the share accepted is the one wanted.
            state.temperatures[kind] *= 1 + _RESPONSE * (first_share * math.exp(cooling * k) - accepted)
        if not accepted:
            for at in range(made - 1, -1, -1):
                place(plan, table, changes[at].product, changes[at].facings, changes[at].shelf)
            continue
        state.accepted += 1
        state.objective += rise
        copy_sums(sums, CANDIDATE, CURRENT)
        for at in range(made):
            note_change(journal, changes[at].product)
        if state.objective < state.lowest:
            state.lowest = state.objective
            keep_as_best(journal, facings, shelves)
    state.k = stop
