"""The thesis's neighbour function: one product gains or loses `step` facings.

Move 2i takes facings from product i, and move 2i + 1 gives it more.
"""

from typing import Protocol

from shelfspace_annealing.chance import Bits, below, draw
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records
from shelfspace_annealing.thesis.bay import Product


class Move(Protocol):
    #: −1 or 1, and the width that this takes.
    change: int
    width: int
    #: The product's minimum or maximum.
    limit: int


Moves = Records[Move]


@piece
def _is_blocked(moves: Moves, products: Records[Product], index: int, room: int, step: int) -> bool:
    """Whether the move breaks the product's limits or the shelf's width."""
    move = moves[index]
    return ((move.limit - products[index >> 1].facings) * move.change - step) | (room - step * move.width) < 0


@piece
def neighbour(moves: Moves, products: Records[Product], room: int, step: int, bits: Bits) -> tuple[Bits, int]:
    """Draw moves until one is feasible, as one must be. Return the generator's state, and the move."""
    while True:
        bits = draw(bits)
        index = below(bits, len(moves))
        if not _is_blocked(moves, products, index, room, step):
            return bits, index


@piece
def can_step(moves: Moves, products: Records[Product], room: int, step: int) -> bool:
    for index in range(len(moves)):  # noqa: SIM110 - Numba compiles no generator expression.
        if not _is_blocked(moves, products, index, room, step):
            return True
    return False
