"""The thesis's neighbour function: one product gains or loses `step` facings.

Move 2i takes facings from product i, and move 2i + 1 gives it more.
"""

from typing import Any

import numpy as np

from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece

#: How many facings the product's own limits leave for this move, and the width that each takes or frees.
MOVE = np.dtype([("spare", np.int64), ("width", np.int64)])
#: An array of `MOVE`.
Moves = Any


@piece
def _margin(moves: Moves, move: int, room: int, step: int) -> int:
    """A number that is negative unless the move is feasible."""
    limits = moves[np.uint64(move)]
    return (limits.spare - step) | (room - step * limits.width)


@piece
def neighbour(moves: Moves, room: int, step: int, bits: Bits) -> tuple[Bits, int]:
    """Draw moves until one is feasible, as one must be. Return the generator's state, and the move.

    On a full shelf half the draws fail, and a branch on each would be the loop's main cost. So it draws
    two at a time and picks the first feasible one by masks.
    """
    while True:
        move, failed = 0, -1
        for _ in range(2):
            bits = draw(bits)
            drawn = below(bits, len(moves))
            move ^= (move ^ drawn) & failed
            failed &= _margin(moves, drawn, room, step) >> 63
        if not failed:
            return bits, move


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
            if _margin(moves, move, room, step + 1) >= 0:
                return step + 1
    return max(step - 1, 1) if acceptance < 0.3 else step
