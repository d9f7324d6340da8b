"""`Ways` laid out as the knapsack wants them: a row by facings for each product and shelf."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints
from shelfspace_exact.knapsack import knapsack
from shelfspace_exact.proof.ways import Ways

_Scalar = TypeVar("_Scalar", bound=np.generic)
_BEAM, _WORK = 256, 200_000
_NO_PLAN = np.zeros(0, np.int64)


class Knapsacks:
    """A row's first entry is the product's cost if it stays off the shelf, which each filling sets anew."""

    def __init__(self, ways: Ways) -> None:
        placed = np.flatnonzero(ways.shelves >= 0)
        pairs, facings = (ways.shelves[placed], ways.owners[placed]), ways.facings[placed]
        #: By shelf and product: the most facings there, and where the row starts.
        self.last = np.zeros((ways.capacities.size, ways.count), np.int64)
        np.maximum.at(self.last, pairs, facings)
        self._start = (self.last + 1).cumsum().reshape(self.last.shape) - self.last - 1
        self._placed, self._entries = placed, self._start[pairs] + facings
        self._costs, self._ways = np.empty(size := self.last.sum() + self.last.size), np.full(size, -1)
        self._seen = _read_only(self._costs.view())
        self._widths = ways.most(ways.widths // ways.facings.clip(1))
        self._capacities = ways.capacities.tolist()

    def set_costs(self, costs: Floats) -> None:
        costs, self._costs[:] = costs[self._placed], np.inf
        np.minimum.at(self._costs, self._entries, costs)  # On pooled shelves, ways can share an entry.
        is_cheapest = self._costs[self._entries] == costs
        self._ways[self._entries[is_cheapest]] = self._placed[is_cheapest]

    def fill(self, shelf: int, members: Ints, away: Floats) -> tuple[Ints, float, float]:
        """The way of each of `members` in the best filling, or -1; a bound on its cost; the price of width.

        The bound is infinite if those that cannot stay away do not fit.
        """
        start, last = _read_only(self._start[shelf][members]), _read_only(self.last[shelf][members])
        self._costs[start] = away
        rows = self._seen, start, last, _read_only(self._widths[members])
        facings, _, bound, price = knapsack(*rows, self._capacities[shelf], False, _NO_PLAN, _BEAM, _WORK)
        return self._ways[start + facings], bound, price


def _read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """As a cost table's arrays are, or Numba would compile the knapsack a second time."""
    array.setflags(write=False)
    return array
