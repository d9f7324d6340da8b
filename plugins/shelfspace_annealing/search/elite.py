"""The best distinct plans that the search has met, for the true objective to choose among."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_annealing.chance import below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.search.shelving import Shelving

#: The slot of the best plan of all.
CHAMPION = 0


class Elite(NamedTuple):
    """A plan's cost picks its slot, so that those which differ only by like shelves share one."""

    #: Infinite in an empty slot.
    costs: Floats
    facings: Ints
    shelves: Ints


def new_elite(slots: int, count: int) -> Elite:
    slots += 1
    return Elite(np.empty(slots), np.empty((slots, count), np.int64), np.empty((slots, count), np.int64))


@piece
def clear(elite: Elite) -> None:
    for slot in range(len(elite.costs)):
        elite.costs[slot] = np.inf


@piece
def offer(elite: Elite, plan: Shelving, noise: float) -> bool:
    """Say whether the plan is kept. Costs within `noise` of each other count as equal."""
    cost, is_kept = 0.0, False
    for at in range(len(plan.shelves)):
        cost += plan.shelves[at].cost
    for at in range(len(plan.rules)):
        cost += plan.rules[at].price * plan.rules[at].slack
    own = 1 + below(draw(np.uint64(abs(cost) / (1000 * noise) % 2.0**52)), len(elite.costs) - 1)
    for slot in (CHAMPION, own):
        if cost < elite.costs[slot] - noise:
            elite.costs[slot], is_kept = cost, True
            for at in range(len(plan.products)):
                product = plan.products[at]
                elite.facings[slot, at], elite.shelves[slot, at] = product.facings, product.shelf
    return is_kept
