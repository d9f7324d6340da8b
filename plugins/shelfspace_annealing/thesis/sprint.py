"""The same walk as `loop` takes, for one shelf with a cost table, a step of 1 and a falling schedule.

There nothing needs each iteration's outcome, and the temperatures at the two ends of a batch decide nearly
every candidate in it. On a full shelf half the draws are blocked, and a branch of their own would be the main
cost, so one sign says whether a draw is blocked or sure to be rejected.
"""

from typing import Protocol

import numpy as np

from shelfspace import Floats, compiled
from shelfspace_annealing.chance import Bits, accepts, below, ceiling, draw, exponential
from shelfspace_annealing.native import piece, spans
from shelfspace_annealing.records import Records
from shelfspace_annealing.thesis.bay import Product, entry
from shelfspace_annealing.thesis.best import keep_if_best
from shelfspace_annealing.thesis.neighbour import Move
from shelfspace_annealing.thesis.schedule import Schedule, go_to
from shelfspace_annealing.thesis.state import State

BATCH = 256
_TOO_WIDE = 2**63 - 1


class Offer(Protocol):
    """A move as the plan stands: the rank of its ΔE, and the width that it takes."""

    rank: np.int64
    width: int


class Test(Protocol):
    """An iteration accepts a rank up to the `floor`, and none above the `ceiling`."""

    floor: np.int64
    ceiling: np.int64
    chance: Bits


@compiled
def sprint(
    state: State, offers: Records[Offer], tests: Records[Test], costs: Floats, schedule: Schedule, stop: int
) -> None:
    """Run the iterations after `walk.k`, up to and including `stop`."""
    (products, moves, walks, carrieds, _, journal), offers, tests, costs = spans(
        (state, offers, tests, costs)
    )
    walk, carried = walks[0], carrieds[0]
    random, room, accepted, keep_best = carried.random, carried.room, walk.accepted, carried.keep_best
    for index in range(0 if walk.k else len(moves)):
        _renew(offers[index], moves[index], products[index >> 1], costs)
    for first in range(walk.k, stop, BATCH):
        count, done, chance = min(stop - first, BATCH), 0, carried.chance
        hottest, coldest = go_to(schedule, walks, first + 1), go_to(schedule, walks, first + count)
        for at in range(count):
            test, chance = tests[at], draw(chance)
            test.floor, test.ceiling = _rank(coldest * exponential(chance)), _rank(ceiling(hottest, chance))
            test.chance = chance
        carried.chance = chance
        while done < count:
            random = draw(random)
            index = below(random, len(moves))
            offer, test = offers[index], tests[done]
            left = room - offer.width
            done += 1 + (left >> 63)
            if left | (test.ceiling - offer.rank) < 0:
                continue
            product, change = products[index >> 1], 2 * (index & 1) - 1
            if offer.rank > test.floor and not accepts(
                _rise(product, change, costs), go_to(schedule, walks, first + done), test.chance
            ):
                continue
            rise, back = _rise(product, change, costs), offers[index ^ 1]
            product.facings += change
            room, accepted, back.rank, back.width = left, accepted + 1, _rank(max(-rise, 0.0)), -offer.width
            _renew(offer, moves[index], product, costs)
            if keep_best:
                walk.energy_change += rise
                keep_if_best(journal, products, index >> 1, walk.energy_change, carried)
    go_to(schedule, walks, stop)
    carried.random, carried.room, walk.accepted = random, room, accepted


@piece
def _renew(offer: Offer, move: Move, product: Product, costs: Floats) -> None:
    offer.width = _TOO_WIDE if product.facings == move.limit else move.width
    offer.rank = _rank(max(_rise(product, move.change, costs), 0.0))


@piece
def _rise(product: Product, change: int, costs: Floats) -> float:
    return costs[entry(product, product.facings + change)] - costs[entry(product, product.facings)]


@piece
def _rank(number: float) -> np.int64:
    """Numbers from 0 up are in the order of their bits, which whole numbers compare sooner."""
    return np.float64(abs(number)).view(np.int64)
