"""Building blocks of the compiled code, chosen to keep the first run's compilation short."""

import numpy as np

from shelfspace import Floats, Ints, compiled

inner, leaf = compiled("inner"), compiled("leaf")
#: What a sum can be off by, as a share of its terms' sizes.
ROUNDING = 1e-14


@inner
def integers(size: int) -> Ints:
    array = np.empty(size, np.int64)
    for at in range(size):
        array[at] = 0
    return array


@inner
def floats(size: int) -> Floats:
    array = np.empty(size, np.float64)
    for at in range(size):
        array[at] = 0
    return array


@inner
def ranked(keys: Floats) -> Ints:
    """A stable argsort. Numba's own takes ten times as long to compile."""
    size, run = len(keys), 1
    order, merged = integers(size), integers(size)
    for at in range(size):
        order[at] = at
    while run < size:
        left = right = middle = end = 0
        for at in range(size):
            if at == end:
                middle, end = min(at + run, size), min(at + 2 * run, size)
                left, right = at, middle
            if right == end or (left < middle and keys[order[left]] <= keys[order[right]]):
                merged[at], left = order[left], left + 1
            else:
                merged[at], right = order[right], right + 1
        order, merged, run = merged, order, 2 * run
    return order
