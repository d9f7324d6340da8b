"""The same walk as `loop` takes, for one shelf with a cost table, a step of 1 and a falling schedule.

There nothing needs each iteration's outcome, and the temperatures at the two ends of a batch decide nearly
every candidate in it.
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
    """A move as the plan stands: its ΔE, the rank of that or of 0, and the width that it takes."""

    rise: float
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
    products, moves, walks, carrieds, _, journal = spans(state)
    offers, tests, costs = spans((offers, tests, costs))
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
            random, index, done = _hopeful_neighbour(offers, tests, room, random, done, count)
            offer, test = offers[index], tests[done - 1]
            rise, product, back = offer.rise, products[index >> 1], offers[index ^ 1]
            if offer.rank > test.floor and not accepts(
                rise, go_to(schedule, walks, first + done), test.chance
            ):
                continue
            room, accepted, back.width = room - offer.width, accepted + 1, -offer.width
            back.rise, back.rank = -rise, _rank(max(-rise, 0.0))
            product.facings += moves[index].change
            _renew(offer, moves[index], product, costs)
            if keep_best:
                walk.energy_change += rise
                keep_if_best(journal, products, index >> 1, walk.energy_change, carried)
    go_to(schedule, walks, stop)
    carried.random, carried.room, walk.accepted = random, room, accepted


@piece
def _hopeful_neighbour(
    offers: Records[Offer], tests: Records[Test], room: int, bits: Bits, done: int, count: int
) -> tuple[Bits, int, int]:
    """Draw a move for each of `tests[done:count]`, until one might pass. Also return the tests used up.

    On a full shelf half the draws are blocked, and a branch of their own would be the loop's main cost.
    """
    while True:
        bits = draw(bits)
        index = below(bits, len(offers))
        left, margin = room - offers[index].width, tests[done].ceiling - offers[index].rank
        done += 1 + (left >> 63)  # Unless it is blocked.
        if left | margin >= 0 or done == count:
            return bits, index, done


@piece
def _renew(offer: Offer, move: Move, product: Product, costs: Floats) -> None:
    # At its limit a move is too wide. Limits come and go too often for a branch.
    offer.width = max(move.width, _TOO_WIDE * (2 * (product.facings == move.limit) - 1))
    offer.rise = costs[entry(product, product.facings + move.change)] - costs[entry(product, product.facings)]
    offer.rank = _rank(max(offer.rise, 0.0))


@piece
def _rank(number: float) -> np.int64:
    """Numbers from 0 up are in the order of their bits, which whole numbers compare sooner."""
    return np.float64(abs(number)).view(np.int64)
