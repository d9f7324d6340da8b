"""A shelf's width as rows that an engine's tolerances cannot bend."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from shelfspace import Ints

#: No width in a row exceeds this, so that what an engine takes for a whole number hides no unit of width.
_BASE = 10_000


def width_rows(
    widths: Ints, variables: list[Any], room: int, tally: Callable[[int, int], Any]
) -> Iterator[Any]:
    """Σ width·variable ≤ room, written like long addition: a row for each digit, with whole carries.

    `tally(value, most)` makes a new integer variable.
    """
    grain = int(np.gcd.reduce(widths))
    widths, room = widths // grain, room // grain
    carried: Any = 0
    most_carried = 0
    while widths.max() > _BASE:
        (widths, digits), (room, spare) = np.divmod(widths, _BASE), divmod(room, _BASE)
        load = weighted(digits.tolist(), variables) + carried
        most = sum(digit * variable.ub for digit, variable in zip(digits.tolist(), variables, strict=True))
        most_carried = (most + most_carried) // _BASE + 1
        carried = tally(-((spare - round(pyo.value(load))) // _BASE), most_carried)
        yield load - _BASE * carried <= spare
    yield weighted(widths.tolist(), variables) + carried <= room


def weighted(weights: list[Any], variables: list[Any]) -> Any:
    return pyo.quicksum(weight * variable for weight, variable in zip(weights, variables, strict=True))
