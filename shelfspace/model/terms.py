"""Constraints and cost terms, as the model sees them: sums over products, already checked."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.model.arrays import Floats, Ints

#: A sum may pass its limit by this share of the limit's size, or of 1.
SLACK = 1e-9
#: Products, facings and shelves: three flat arrays of one length.
Choices = tuple[Ints, Ints, Ints]


class Sums(Protocol):
    """k sums, each with a limit. `str` gives its name in messages."""

    def _limits(self, problem: Any, /) -> Floats: ...
    def _usage(self, problem: Any, choices: Choices, rows: int, /) -> Floats: ...


class Charge(Protocol):
    """A sum that is added to the objective. `str` gives its name in messages."""

    def _cost(self, problem: Any, choices: Choices, /) -> Floats: ...


def flattened(products: ArrayLike, facings: ArrayLike, shelves: ArrayLike) -> tuple[Choices, tuple[int, ...]]:
    """Read-only arrays for a plugin, and the shape that they had. Without a facing, the shelf is 0."""
    shape = np.broadcast(products, facings, shelves).shape
    flat = np.empty((3, *shape), np.int64)
    flat[0], flat[1], flat[2] = products, facings, shelves
    flat[2] *= flat[1] != 0
    flat = flat.reshape(3, -1)
    flat.flags.writeable = False
    return (flat[0], flat[1], flat[2]), shape


def allowance(limits: Floats) -> Floats:
    return limits + SLACK * np.maximum(np.abs(limits), 1)
