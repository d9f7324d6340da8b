"""The one loop of all variants. It can stop and go on at any iteration without changing the walk."""

from shelfspace import Floats, compiled
from shelfspace_annealing.chance import accepts, draw
from shelfspace_annealing.native import spans
from shelfspace_annealing.thesis.bay import Bay, bay_neighbour, can_resize, entry, reshelve
from shelfspace_annealing.thesis.best import keep_if_best
from shelfspace_annealing.thesis.energy import (
    CANDIDATE,
    CURRENT,
    Coupling,
    candidate_objective,
    copy_sums,
    exchange_terms,
)
from shelfspace_annealing.thesis.neighbour import can_step, neighbour
from shelfspace_annealing.thesis.schedule import Schedule, go_to
from shelfspace_annealing.thesis.state import WINDOW, State


@compiled
def advance(
    state: State, bay: Bay | None, costs: Floats, coupling: Coupling | None, schedule: Schedule, stop: int
) -> None:
    """Run the iterations after `walk.k`, up to and including `stop`. None compiles a part away."""
    (products, moves, walks, carrieds, window, journal), costs = spans((state, costs))
    walk, carried = walks[0], carrieds[0]
    random, chance, room = carried.random, carried.chance, carried.room
    for k in range(walk.k + 1, stop + 1):
        temperature, chance = go_to(schedule, walks, k), draw(chance)
        if bay is not None:
            random, index, facings, shelf = bay_neighbour(spans(bay), products, walk.step, random)
            product, new = products[index], entry(spans(bay).places[index, shelf], facings)
        else:
            random, move = neighbour(moves, products, room, walk.step, random)
            index, shelf, product = move >> 1, 0, products[move >> 1]
            facings = product.facings + walk.step * moves[move].change
            new = entry(product, facings)
        old = entry(product, product.facings)
        if coupling is not None:
            terms, sums, oracle = spans(coupling)
            copy_sums(sums, CURRENT, CANDIDATE)
            exchange_terms(terms, sums, old, new)
            before = product.facings, product.shelf
            product.facings, product.shelf = facings, shelf
            rise = candidate_objective(sums, oracle) - carried.objective
            product.facings, product.shelf = before
        else:
            rise = costs[new] - costs[old]
        uphill = max(rise, 0.0) / temperature
        walk.entropy_change -= uphill if uphill > 0 else 0.0  # Not 0/0, where T = 0.

        if accepts(rise, temperature, chance):
            if bay is not None:
                reshelve(spans(bay), product, index, facings, shelf)
            else:
                room -= walk.step * moves[move].width
            product.facings, product.shelf = facings, shelf
            walk.energy_change += rise
            walk.accepted += 1
            if coupling is not None:
                copy_sums(sums, CANDIDATE, CURRENT)
                carried.objective += rise
            if carried.keep_best:
                keep_if_best(journal, products, index, walk.energy_change, carried)

        # A feasible move remains under any new step: the last one can be made, or undone, by a smaller step.
        if carried.dynamic_step:
            acceptance = (walk.accepted - window[k % WINDOW]) / min(k, WINDOW)
            window[k % WINDOW] = walk.accepted
            if acceptance < 0.3:
                walk.step = max(walk.step - 1, 1)
            elif acceptance > 0.7:
                larger = walk.step + 1
                walk.step += (
                    can_resize(spans(bay), products, larger)
                    if bay is not None
                    else can_step(moves, products, room, larger)
                )
    carried.random, carried.chance, carried.room = random, chance, room
