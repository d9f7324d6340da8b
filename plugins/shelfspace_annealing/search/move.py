"""A move under construction, and the working space that the kick and the refits share."""

from typing import NamedTuple, Protocol

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records, records
from shelfspace_annealing.search.menus import CHOICES, RUNGS

#: The most products that a kick sends to another shelf, that a refit chooses for, and that it changes.
MOST_KICKED, MOST_OPEN, MOST_REFITTED = 8, 12, 60
#: The facings of a change until the refit has chosen them.
OPEN = -1


class Change(Protocol):
    product: int
    shelf: int
    facings: int


class Level(Protocol):
    """An open product, and the refit's search as it stands on reaching it."""

    change: int
    start: int
    width: int
    options: int
    tried: int
    cost: float
    room: int


class Tally(Protocol):
    random: Bits
    #: The number of changes, and of those among them that are the kick's.
    made: int
    kicked: int
    most_open: int


class Move(NamedTuple):
    #: One record.
    tally: Records[Tally]
    #: The kick's come first.
    changes: Records[Change]
    #: As the plan's bounds, after the kick: for the shelf that it aims at, and for the other.
    bounds: Floats
    #: The rules' slack after the refits so far.
    slack: Floats
    levels: Records[Level]
    #: By level: the facings to try; the floors of the products from there on; the rules' slack.
    options: Ints
    floors: Floats
    slacks: Floats


def new_move(rules: int, random: Bits) -> Move:
    depth, tally = MOST_KICKED + MOST_OPEN + 1, records(Tally, 1)
    tally["random"] = random
    return Move(
        tally,
        records(Change, MOST_KICKED + 2 * MOST_REFITTED),
        np.empty((2, RUNGS)),
        np.empty(rules),
        records(Level, depth),
        np.empty((depth, CHOICES + 1), np.int64),
        np.empty((depth, RUNGS)),
        np.empty((depth, rules)),
    )


@piece
def roll(move: Move, sides: int) -> int:
    tally = move.tally[0]
    tally.random = draw(tally.random)
    return below(tally.random, sides)


@piece
def add_change(move: Move, product: int, shelf: int, facings: int) -> None:
    change = move.changes[move.tally[0].made]
    change.product, change.shelf, change.facings = product, shelf, facings
    move.tally[0].made += 1


@piece
def is_among(move: Move, count: int, product: int) -> bool:
    """Whether one of the first `count` changes is of `product`."""
    found = False
    for at in range(count):
        found |= move.changes[at].product == product
    return found
