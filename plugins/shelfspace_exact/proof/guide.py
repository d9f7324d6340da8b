"""A bound that knows that a shelf holds whole facings: price the products, not the width.

Let every shelf choose its own filling, a knapsack in which a product that stays off costs `away`. Whatever
those costs, the fillings' sum, less the costs counted too often, is a lower bound (Dantzig and Wolfe). The
volume algorithm (Barahona and Anbil, 2000) raises it.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats
from shelfspace_exact.proof.master import Master
from shelfspace_exact.proof.prices import Prices
from shelfspace_exact.proof.rows import Rows
from shelfspace_exact.proof.ways import ROUNDING, Ways

_MOST_STEPS, _MOST_PRICES = 1000, 400


class Guide(NamedTuple):
    row_prices: Floats
    #: By product, and at most its cost with no facing.
    away: Floats
    #: By shelf: a bound on its cheapest filling, and the critical price of its width.
    fillings: Floats
    width_prices: Floats
    #: The allowance for rounding, which `bound` has been lowered by.
    rounding: float
    bound: float


def counted_too_often(ways: Ways, away: Floats) -> Floats:
    """A product's cost away is in each shelf that it may stand on, and belongs in one fewer."""
    return np.where(ways.visits == 1, 0, away) * (ways.visits - 1)


def unlisted_costs(ways: Ways, row_prices: Floats) -> Floats:
    """Each product's cost with no facing, the rows paid for; infinite where it must have one."""
    return ways.least(np.where(ways.shelves < 0, ways.costs + ways.usage @ row_prices, np.inf))


def implied_away(ways: Ways, prices: Prices) -> Floats:
    """Halfway between a product's two best offers, so that it takes the best shelf and no other."""
    return np.sort(ways.offers(prices.priced), axis=1)[:, :2].mean(axis=1)


class Ascent:
    """Column generation: each step fills every shelf at new prices, and gives those fillings to the master.

    The prices are the shared products' costs away, then the rows' with the sign changed.
    """

    def __init__(self, ways: Ways, prices: Prices) -> None:
        self.ways, self._is_shared = ways, ways.visits > 1
        self._shared, self._rows = np.flatnonzero(self._is_shared), Rows(ways)
        self._kinds = [(twins, np.flatnonzero(self._rows.last[twins[0]])) for twins in ways.twins]
        self._units = ways.row_units
        self._each = 10_000 + sum(2000 + 150 * members.size for _, members in self._kinds)
        self._size = float(ways.least(np.abs(ways.costs)).sum())
        self._row_prices: Floats | None = None
        self._centre = np.append(implied_away(ways, prices)[self._shared], -prices.of_rows * self._units)
        self.guide, columns, costs = self._tried(self._centre)
        can_climb = 0 < self._centre.size <= _MOST_PRICES and self.guide.bound < np.inf
        self._steps_left = _MOST_STEPS if can_climb else 0
        if not self._steps_left:
            return
        worth = ways.least(np.where(ways.shelves < 0, np.inf, prices.priced - ways.costs))
        self._box = 0.02 * np.append(worth[self._shared], prices.of_rows * self._units)
        self._box += 1e-4 * (self._box.mean() or np.ptp(ways.costs) or 1)
        sums = np.concatenate(
            [np.ones(self._shared.size), ways.limits / self._units, [len(t) for t in ways.twins]]
        )
        self._master = Master(sums, columns, costs, sums.size + _MOST_STEPS * costs.size)
        optional = np.flatnonzero(ways.unlisted[self._shared] >= 0)
        unlisted, outs = ways.unlisted[self._shared[optional]], np.eye(sums.size)[optional]
        outs[:, self._shared.size : self._centre.size] = ways.usage[unlisted] / self._units
        self._master.add(outs, ways.costs[unlisted])
        self._master.add(np.eye(sums.size)[self._shared.size : self._centre.size], np.zeros(ways.limits.size))
        self._copies, self._sums = sums[self._centre.size :], sums

    @property
    def can_climb(self) -> bool:
        return self._steps_left > 0

    @property
    def is_early(self) -> bool:
        """Whether it has had too few steps to tell if more would pay."""
        return self._steps_left > _MOST_STEPS - 10

    def _tried(self, point: Floats) -> tuple[Guide, Floats, Floats]:
        """The guide at these prices, and each kind's best filling as a column, with its cost."""
        ways, shared = self.ways, self._shared
        row_prices = np.maximum(-point[shared.size :], 0) / self._units
        if self._row_prices is None or row_prices.size:
            self._row_prices, self._unlisted = row_prices, unlisted_costs(ways, row_prices)
            self._rows.set_costs(ways.costs + ways.usage @ row_prices)
        away = self._unlisted.copy()
        away[shared] = np.minimum(point[: shared.size], away[shared])
        fillings, prices = np.zeros((2, ways.capacities.size))
        chosen = np.full((len(self._kinds), ways.count), -1)
        for kind, (twins, members) in enumerate(self._kinds):
            chosen[kind, members], fillings[twins], prices[twins] = self._rows.fill(
                twins[0], members, away[members]
            )
        excess, worth = counted_too_often(ways, away), float(row_prices @ ways.limits)
        rounding = ROUNDING * (self._size + 2 * worth + 2 * float(np.abs(excess).sum()))
        bound = ways.offset + float(fillings.sum() - excess.sum()) - worth - rounding

        is_on = chosen >= 0
        is_own = is_on | ((self._rows.last[[twins[0] for twins in ways.twins]] > 0) & ~self._is_shared)
        chosen = np.where(is_on, chosen, ways.unlisted)
        usage = (ways.usage[chosen] * is_own[:, :, None]).sum(axis=1) / self._units
        columns = np.hstack([is_on[:, shared], usage, np.eye(len(chosen))])
        return (
            Guide(row_prices, away, fillings, prices, rounding, bound),
            columns,
            (ways.costs[chosen] * is_own).sum(axis=1),
        )

    def climb(self, ceiling: float, most_work: float) -> int:
        """Raise the bound, up to `ceiling`, until it is as high as it gets. Return the work done."""
        work, size = 0, self._centre.size
        while self._steps_left and self.guide.bound < ceiling and work + self._each <= most_work:
            centre, box, bound = self._centre, self._box, self.guide.bound
            tolerance = 1e-6 * min(ceiling - bound, abs(bound)) + 10 * self.guide.rounding
            duals, used = self._master.solve(centre - box, centre + box, tolerance / 10)
            work, self._steps_left = work + used + self._each, self._steps_left - 1
            is_at_edge = np.abs(duals[:size] - centre) > 0.999 * box
            promise = (
                self.ways.offset
                + duals[:size] @ self._sums[:size].round(12)
                + duals[size:] @ self._copies
                - bound
            )
            if promise < 1e-3 * min(ceiling - bound, abs(bound)) and not is_at_edge.any():
                self._steps_left = 0
            point = centre + (1.0 if self._steps_left % 4 == 0 else 0.5) * (duals[:size] - centre)
            guide, columns, costs = self._tried(point)
            is_new = costs - columns @ duals < -tolerance / 10
            self._master.add(columns[is_new], costs[is_new])
            if guide.bound > bound:
                self.guide, self._centre = guide, point
            if guide.bound > bound or not is_new.any():
                box[is_at_edge] *= 2
            else:
                box *= 0.97
        return work
