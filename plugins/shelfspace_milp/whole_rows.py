"""A sum of whole numbers as rows that an engine's tolerances cannot bend."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from shelfspace import Ints

#: No weight in a row exceeds this, so that what an engine takes for a whole number hides no unit of the sum.
_BASE = 10_000


def whole_rows(
    weights: Ints, variables: list[Any], room: int, tally: Callable[[int, int], Any]
) -> Iterator[Any]:
    """Σ weight·variable ≤ room, written like long addition: a row for each digit, with whole carries.

    `tally(value, most)` makes a new integer variable.
    """
    grain = int(np.gcd.reduce(weights))
    weights, room = weights // grain, room // grain
    carried: Any = 0
    most_carried = 0
    while np.abs(weights).max() > _BASE:
        (weights, digits), (room, spare) = np.divmod(weights, _BASE), divmod(room, _BASE)
        load = weighted(digits.tolist(), variables) + carried
        most = sum(digit * variable.ub for digit, variable in zip(digits.tolist(), variables, strict=True))
        most_carried = (most + most_carried) // _BASE + 1
        carried = tally(-((spare - round(pyo.value(load))) // _BASE), most_carried)
        yield load - _BASE * carried <= spare
    yield weighted(weights.tolist(), variables) + carried <= room


def weighted(weights: list[Any], variables: list[Any]) -> Any:
    return pyo.quicksum(weight * variable for weight, variable in zip(weights, variables, strict=True))
