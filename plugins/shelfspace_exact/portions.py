"""The shelves of a stack, a few at a time."""

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints


def portions(is_wanted: NDArray[np.bool_], entries: Floats, size: int) -> list[Ints]:
    """The wanted shelves, in portions whose `entries` come to about `size`."""
    shelves = np.flatnonzero(is_wanted)
    ends = np.flatnonzero(np.diff(entries[shelves].cumsum() // size)) + 1
    return np.split(shelves, ends) if shelves.size else []
