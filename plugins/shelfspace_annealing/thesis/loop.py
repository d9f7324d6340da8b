"""The one loop that every variant runs. It can stop and go on at any iteration without changing the walk."""

from typing import NamedTuple, Protocol

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_annealing.chance import Bits, accepts, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records
from shelfspace_annealing.thesis.bay import Bay, Place, Product, bay_neighbour, can_resize, reshelve
from shelfspace_annealing.thesis.best import keep_as_best, note_change
from shelfspace_annealing.thesis.energy import (
    CANDIDATE,
    CURRENT,
    Coupling,
    candidate_objective,
    copy_sums,
    exchange_terms,
)
from shelfspace_annealing.thesis.neighbour import (
    Moves,
    Test,
    can_step,
    hopeful_neighbour,
    make_move,
    neighbour,
    set_tests,
)
from shelfspace_annealing.thesis.schedule import Schedule, go_to
from shelfspace_annealing.thesis.walk import Walk

WINDOW = 100
AHEAD = 256


class Carried(Protocol):
    """What the loop carries from one stretch to the next, beside what the schedule sees."""

    #: Moves and chances have a generator each.
    random: Bits
    chance: Bits
    room: int
    objective: float
    lowest: float
    dynamic_step: bool
    keep_best: bool


class State(NamedTuple):
    products: Records[Product]
    moves: Moves
    #: Views of the products' facings and shelves.
    facings: Ints
    shelves: Ints
    #: One record each.
    walk: Records[Walk]
    carried: Records[Carried]
    tests: Records[Test]
    #: `walk.accepted` after each of the last iterations, in a ring.
    window: Ints
    journal: Ints


@compiled
def advance(
    state: State, bay: Bay | None, costs: Floats, coupling: Coupling | None, schedule: Schedule, stop: int
) -> None:
    """Run the iterations after `walk.k`, up to and including `stop`. None compiles a part away.

    Unless something needs each iteration's outcome, their tests are set ahead and each move's ΔE is
    kept, so that `hopeful_neighbour` can pass over the candidates that are sure to be rejected.
    """
    products, moves, all_facings, shelves, walks, carrieds, tests, window, journal = state
    walk, carried = walks[0], carrieds[0]
    random, room = carried.random, carried.room
    is_stepwise = (
        (not schedule.is_falling) | carried.dynamic_step | (coupling is not None) | (bay is not None)
    )
    while walk.k < stop:
        first = walk.k
        count, done = 1 if is_stepwise else min(stop - first, AHEAD), 0
        temperature = go_to(schedule, walks, first + 1)
        chance = draw(carried.chance) if is_stepwise else set_tests(tests, count, temperature, carried.chance)
        carried.chance = chance
        while done < count:
            if bay is not None:
                (random, index, facings, shelf), done = bay_neighbour(bay, products, walk.step, random), 1
                product, new = products[index], _entry(bay.places[index, shelf], facings)
            else:
                if is_stepwise:
                    (random, move), done = neighbour(moves, room, walk.step, random), 1
                else:
                    random, move, done = hopeful_neighbour(moves, room, random, tests, done, count)
                    temperature, chance = (
                        go_to(schedule, walks, first + done),
                        tests[np.uint64(done - 1)].chance,
                    )
                index, shelf, change = move >> 1, 0, walk.step * (2 * (move & 1) - 1)
                product = products[np.uint64(index)]
                facings = product.facings + change
                new = _entry(product, facings)
            old = _entry(product, product.facings)
            if coupling is not None:
                copy_sums(coupling.sums, CURRENT, CANDIDATE)
                exchange_terms(coupling.terms, coupling.sums, old, new)
                before = product.facings, product.shelf
                product.facings, product.shelf = facings, shelf
                rise = candidate_objective(coupling.sums, coupling.oracle) - carried.objective
                product.facings, product.shelf = before
            else:
                rise = costs[new] - costs[old]
            if is_stepwise:
                uphill = max(rise, 0.0) / temperature
                walk.entropy_change -= uphill if uphill > 0 else 0.0  # Not 0/0, where T = 0.
            if not accepts(rise, temperature, chance):
                continue

            if bay is not None:
                reshelve(bay, product, index, facings, shelf)
            else:
                room -= make_move(moves, move, walk.step)
                if not is_stepwise:
                    moves[np.uint64(move)].rise = costs[_entry(product, facings + change)] - costs[new]
                    moves[np.uint64(move ^ 1)].rise = -rise
            product.facings, product.shelf = facings, shelf
            walk.energy_change += rise
            walk.accepted += 1
            if coupling is not None:
                copy_sums(coupling.sums, CANDIDATE, CURRENT)
                carried.objective += rise
            if carried.keep_best:
                note_change(journal, index)
                if walk.energy_change < carried.lowest:
                    carried.lowest = walk.energy_change
                    keep_as_best(journal, all_facings, shelves)

        # A feasible move remains under any new step: the last one can be made, or undone, by a smaller step.
        if carried.dynamic_step:
            acceptance = (walk.accepted - window[walk.k % WINDOW]) / min(walk.k, WINDOW)
            window[walk.k % WINDOW] = walk.accepted
            if acceptance < 0.3:
                walk.step = max(walk.step - 1, 1)
            elif acceptance > 0.7:
                larger = walk.step + 1
                walk.step += (
                    can_resize(bay, products, larger) if bay is not None else can_step(moves, room, larger)
                )
    carried.random, carried.room = random, room


@piece
def _entry(row: Product | Place, facings: int) -> np.uint64:
    """Past the end of its row a product's cost stays as it is, and the walk goes on."""
    return np.uint64(row.start) + min(np.uint64(facings), np.uint64(row.last))
