"""The linear programme over the fillings met so far, whose dual values are the next prices to try.

It only proposes prices, and any prices give a valid bound, so no proof rests on its arithmetic.
"""

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import floats

_MOST_PIVOTS = 200


class Master:
    """Minimise costs·x, with columns·x = `sums` and x ≥ 0.

    The first columns are ±1 in one row each. Their costs keep that row's dual value within a box, without
    which the values would swing wildly. The last rows have no box: the columns of `first` start there.
    """

    def __init__(self, sums: Floats, first: Floats, first_costs: Floats, room: int) -> None:
        self._boxed = boxed = sums.size - first_costs.size
        self._costs = np.empty(2 * boxed + first_costs.size + room)
        self._start = np.zeros(self._costs.size + 1, np.int64)
        self._rows, self._values = np.zeros(0, np.int64), np.zeros(0)
        self._count = 0
        unit = np.eye(boxed, sums.size)
        columns = np.vstack([unit, -unit, first])
        self.add(columns, np.append(np.zeros(2 * boxed), first_costs))
        # A little more in each row, as ties between them would stall the pivots.
        sums = sums + 1e-7 * np.random.default_rng(0).random(sums.size)
        is_over = (sums[boxed:] @ first > sums)[:boxed]
        self._basis = np.append(np.arange(boxed) + boxed * is_over, np.arange(2 * boxed, self._count))
        self._inverse = np.eye(sums.size)
        self._inverse[:boxed, boxed:] = -first.T[:boxed]
        self._inverse[np.flatnonzero(is_over)] *= -1
        self._amounts = self._inverse @ sums

    def add(self, columns: Floats, costs: Floats) -> None:
        numbers, rows = np.nonzero(columns)
        first, end = self._count, self._count + costs.size
        used = self._start[first]
        if used + rows.size > self._rows.size:
            self._rows, self._values = (
                np.resize(a, 4 * (used + rows.size)) for a in (self._rows, self._values)
            )
        self._rows[used : used + rows.size], self._values[used : used + rows.size] = (
            rows,
            columns[numbers, rows],
        )
        self._start[first + 1 : end + 1] = used + numbers.searchsorted(np.arange(costs.size), "right")
        self._costs[first:end], self._count = costs, end

    def solve(self, low: Floats, high: Floats, tolerance: float) -> tuple[Floats, int]:
        """The dual values, with those of the boxed rows from `low` to `high`, and the work done."""
        self._costs[: self._boxed], self._costs[self._boxed : 2 * self._boxed] = high, -low
        columns = self._start[: self._count + 1], self._rows, self._values, self._costs
        return _simplex(*columns, self._basis, self._inverse, self._amounts, tolerance)


@compiled("lazy")
def _simplex(
    start: Ints,
    rows: Ints,
    values: Floats,
    costs: Floats,
    basis: Ints,
    inverse: Floats,
    amounts: Floats,
    tolerance: float,
) -> tuple[Floats, int]:
    """The revised primal method, from the feasible `basis` whose `inverse` and `amounts` are given."""
    size = len(basis)
    duals, change, pivot_row, work = floats(size), floats(size), floats(size), 0
    for at in range(size):
        for row in range(size):
            duals[row] += costs[basis[at]] * inverse[at, row]
    for _ in range(_MOST_PIVOTS):
        entering, lowest = -1, -tolerance
        work += (start[-1] + size * size // 2) // 8
        for column in range(len(start) - 1):
            reduced = costs[column]
            for entry in range(start[column], start[column + 1]):
                reduced -= duals[rows[entry]] * values[entry]
            if reduced < lowest:
                entering, lowest = column, reduced
        if entering < 0:
            break
        leaving, step = -1, np.inf
        for at in range(size):
            change[at] = 0.0
            for entry in range(start[entering], start[entering + 1]):
                change[at] += inverse[at, rows[entry]] * values[entry]
            if change[at] > 1e-7 and (amounts[at] + 1e-11) / change[at] < step:
                leaving, step = at, (amounts[at] + 1e-11) / change[at]
        if leaving < 0:
            break
        step = amounts[leaving] / change[leaving]
        for row in range(size):
            pivot_row[row] = inverse[leaving, row] / change[leaving]
            duals[row] += lowest * pivot_row[row]
        change[leaving] -= 1
        for at in range(size):
            factor = change[at]
            amounts[at] = max(amounts[at] - step * factor, 0.0)
            if factor:
                for row in range(size):
                    inverse[at, row] -= factor * pivot_row[row]
        basis[leaving] = entering
    return duals, work
