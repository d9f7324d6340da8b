"""All that a walk keeps between two stretches."""

from typing import NamedTuple, Protocol

from shelfspace import Ints
from shelfspace_annealing.chance import Bits
from shelfspace_annealing.records import Records
from shelfspace_annealing.thesis.bay import Product
from shelfspace_annealing.thesis.neighbour import Moves
from shelfspace_annealing.thesis.walk import Walk

WINDOW = 100


class Carried(Protocol):
    """What the loop carries from one stretch to the next, beside what the schedule sees."""

    #: Moves and chances have a generator each.
    random: Bits
    chance: Bits
    room: int
    objective: float
    lowest: float
    #: The number of products that have changed since the best plan.
    changed: int
    dynamic_step: bool
    keep_best: bool


class State(NamedTuple):
    products: Records[Product]
    moves: Moves
    #: One record each.
    walk: Records[Walk]
    carried: Records[Carried]
    #: `walk.accepted` after each of the last iterations, in a ring.
    window: Ints
    journal: Ints
