"""The thesis's neighbour function: one product gains or loses `step` facings.

Move 2i takes facings from product i, and move 2i + 1 gives it more.
"""

from typing import Protocol

import numpy as np

from shelfspace_annealing.chance import Bits, below, ceiling, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records


class Move(Protocol):
    #: How many facings the product's own limits leave for this move.
    spare: int
    #: The width that each takes or frees.
    width: int
    #: Its ΔE, or −∞ where that is not kept.
    rise: float


Moves = Records[Move]


class Test(Protocol):
    """What an iteration's candidate must pass. A ΔE above the `ceiling` cannot."""

    ceiling: float
    chance: Bits


@piece
def set_tests(tests: Records[Test], count: int, hottest: float, bits: Bits) -> Bits:
    """For `count` iterations no warmer than `hottest`. Return the generator's state."""
    for at in range(count):
        test, bits = tests[at], draw(bits)
        test.chance, test.ceiling = bits, ceiling(hottest, bits)
    return bits


@piece
def _is_blocked(moves: Moves, move: int, room: int, step: int) -> bool:
    """Whether the move breaks the product's limits or the shelf's width."""
    limits = moves[np.uint64(move)]
    return (limits.spare - step) | (room - step * limits.width) < 0


@piece
def neighbour(moves: Moves, room: int, step: int, bits: Bits) -> tuple[Bits, int]:
    """Draw moves until one is feasible, as one must be. Return the generator's state, and the move."""
    while True:
        bits = draw(bits)
        move = below(bits, len(moves))
        if not _is_blocked(moves, move, room, step):
            return bits, move


@piece
def hopeful_neighbour(
    moves: Moves, room: int, bits: Bits, tests: Records[Test], done: int, count: int
) -> tuple[Bits, int, int]:
    """`neighbour` for each of `tests[done:count]`, until one might pass. Also return the tests used up.

    On a full shelf half the draws are blocked, and a branch of their own would be the loop's main cost.
    """
    while True:
        bits = draw(bits)
        move = below(bits, len(moves))
        is_free = int(np.int64(not _is_blocked(moves, move, room, 1)))
        might_pass = moves[np.uint64(move)].rise <= tests[np.uint64(done)].ceiling
        done += is_free
        if is_free & might_pass or done == count:
            return bits, move, done


@piece
def make_move(moves: Moves, move: int, step: int) -> int:
    """Update the limits, and return the width taken."""
    moves[np.uint64(move ^ 1)].spare += step
    limits = moves[np.uint64(move)]
    limits.spare -= step
    return step * limits.width


@piece
def can_step(moves: Moves, room: int, step: int) -> bool:
    for move in range(len(moves)):  # noqa: SIM110 - Numba compiles no generator expression.
        if not _is_blocked(moves, move, room, step):
            return True
    return False
