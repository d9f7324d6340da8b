"""The thesis's neighbour function: one product gains or loses `step` facings.

Move 2i takes facings from product i, and move 2i + 1 gives it more.
"""

from typing import Any

import numpy as np

from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece

#: How many facings the product's own limits leave for this move, the width that each takes or frees,
#: and its ΔE, or −∞ where that is not kept.
MOVE = np.dtype([("spare", np.int64), ("width", np.int64), ("rise", np.float64)])
#: An array of `MOVE`.
Moves = Any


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
    moves: Moves, room: int, bits: Bits, tests: Any, done: int, count: int
) -> tuple[Bits, int, int]:
    """`neighbour` for each of `tests[done:count]`, until one might pass. Also return the tests used up.

    On a full shelf half the draws are blocked, and a branch of their own would be the loop's main cost.
    """
    while True:
        bits = draw(bits)
        move = below(bits, len(moves))
        is_free: Any = np.int64(not _is_blocked(moves, move, room, 1))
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
def next_step(moves: Moves, room: int, step: int, acceptance: float) -> int:
    """The dynamic step. A feasible move remains: the last one can be made, or undone, by a smaller step."""
    if acceptance > 0.7:
        for move in range(len(moves)):
            if not _is_blocked(moves, move, room, step + 1):
                return step + 1
    return max(step - 1, 1) if acceptance < 0.3 else step
