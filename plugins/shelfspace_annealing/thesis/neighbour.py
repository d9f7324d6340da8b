"""The thesis's neighbour function: one product gains or loses `step` facings."""

from typing import Any

import numpy as np

from shelfspace_annealing.native import piece
from shelfspace_annealing.chance import Bits, below, draw

#: A product's facings, its limits, and its row of the cost table.
PRODUCT = np.dtype([(name, np.int64) for name in ("facings", "fewest", "most", "width", "start", "last")])
#: An array of `PRODUCT`.
Products = Any


@piece
def _fits(product: Any, change: int, room: int) -> bool:
    facings = product.facings + change
    # Not `and`, which would be three branches that the processor cannot predict.
    return (facings >= product.fewest) & (facings <= product.most) & (change * product.width <= room)


@piece
def neighbour(products: Products, room: int, step: int, state: Bits) -> tuple[Bits, Bits, Bits, int]:
    """Draw a product and a direction until the move is feasible; one must be.

    Returns the generator's state, the bits last drawn, the product and its change in facings.
    """
    while True:
        state, bits = draw(state)
        move = below(bits, 2 * len(products))
        index, change = np.uint64(move >> 1), step * (2 * (move & 1) - 1)
        if _fits(products[index], change, room):
            return state, bits, index, change


@piece
def next_step(products: Products, room: int, step: int, acceptance: float) -> int:
    """The dynamic step. A feasible move remains: what can take a step can take a smaller one, or undo it."""
    if acceptance > 0.7:
        for index in range(len(products)):
            if _fits(products[index], step + 1, room) | _fits(products[index], -step - 1, room):
                return step + 1
    return max(step - 1, 1) if acceptance < 0.3 else step
