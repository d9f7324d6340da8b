"""Raise the guide's bound by column generation, within a box around the best prices so far.

Each step fills every shelf at new prices, and gives those fillings to the master, which proposes the next.
A point holds the costs away of the products that several shelves share, then minus the constraints' prices.
"""

import numpy as np

from shelfspace import Floats
from shelfspace_exact.proof.guide import Filler, Guide
from shelfspace_exact.proof.master import Master
from shelfspace_exact.proof.prices import Prices
from shelfspace_exact.proof.ways import Ways

_MOST_STEPS, _MOST_PRICES = 1000, 400
#: The box starts at this share of what a product pays for its width, and widens where it is in the way.
_FIRST_BOX, _WIDER, _NARROWER = 0.02, 2.0, 0.97
#: It ends when the master promises less than this share of the gap.
_SETTLED = 1e-3


class Ascent:
    def __init__(self, ways: Ways, prices: Prices) -> None:
        self.ways, self._filler, self._shared = ways, Filler(ways), np.flatnonzero(ways.visits > 1)
        offers = ways.offers(prices.priced)
        self._is_private = np.isfinite(offers[:, [twins[0] for twins in ways.twins]].T) & (ways.visits == 1)
        # Halfway between a product's two best offers, it takes the best shelf and no other.
        away = np.sort(offers[self._shared], axis=1)[:, :2].mean(axis=1)
        self._centre = np.append(away, -prices.of_limits * ways.limit_units)
        self.guide, columns, costs = self._tried(self._centre)
        self._steps = 0
        self.can_climb = 0 < self._centre.size <= _MOST_PRICES and self.guide.bound < np.inf
        if self.can_climb:
            self._start_master(columns, costs)
            paid = ways.least(np.where(ways.shelves < 0, np.inf, prices.priced - ways.costs))
            self._box = _FIRST_BOX * np.append(paid[self._shared], prices.of_limits * ways.limit_units)
            self._box += 1e-4 * (self._box.mean() or np.ptp(ways.costs) or 1)

    def _start_master(self, columns: Floats, costs: Floats) -> None:
        """It has a row for each price and kind of shelf, and columns too for no facing and for spare room."""
        ways, limits = self.ways, slice(self._shared.size, self._centre.size)
        copies = [len(twins) for twins in ways.twins]
        self._sums = np.concatenate([np.ones(self._shared.size), ways.limits / ways.limit_units, copies])
        self._master = Master(self._sums, columns, costs, self._sums.size + _MOST_STEPS * costs.size)
        units, unlisted = np.eye(self._sums.size), ways.unlisted[self._shared]
        self._master.add(units[limits], np.zeros(ways.limits.size))
        units, unlisted = units[np.flatnonzero(unlisted >= 0)], unlisted[unlisted >= 0]
        units[:, limits] = ways.usage[unlisted] / ways.limit_units
        self._master.add(units, ways.costs[unlisted])

    @property
    def is_early(self) -> bool:
        """Whether it has had too few steps to tell if more would pay."""
        return self.can_climb and self._steps < 10

    def _tried(self, point: Floats) -> tuple[Guide, Floats, Floats]:
        """The guide at this point, and each kind's filling as a column, with its cost."""
        ways, shared, away = self.ways, self._shared, np.zeros(self.ways.count)
        away[shared] = point[: shared.size]
        guide, chosen = self._filler.guide(away, np.maximum(-point[shared.size :], 0) / ways.limit_units)
        is_on = chosen >= 0
        is_own, chosen = is_on | self._is_private, np.where(is_on, chosen, ways.unlisted)
        usage = (ways.usage[chosen] * is_own[:, :, None]).sum(axis=1) / ways.limit_units
        columns = np.hstack([is_on[:, shared], usage, np.eye(len(chosen))])
        return guide, columns, (ways.costs[chosen] * is_own).sum(axis=1)

    def climb(self, ceiling: float, most_work: float) -> int:
        """Raise the bound, up to `ceiling`, until it is as high as it gets. Return the work done."""
        work = 0
        while self.can_climb and self.guide.bound < ceiling and work + self._filler.work <= most_work:
            centre, box, bound = self._centre, self._box, self.guide.bound
            gap = min(ceiling - bound, abs(bound))
            tolerance = 1e-7 * gap + self.guide.rounding
            duals, used = self._master.solve(centre - box, centre + box, tolerance)
            work, self._steps = work + used + self._filler.work, self._steps + 1
            move = duals[: centre.size] - centre
            is_at_edge = np.abs(move) > 0.999 * box
            is_promising = is_at_edge.any() or self.ways.offset + duals @ self._sums - bound > _SETTLED * gap
            self.can_climb = is_promising and self._steps < _MOST_STEPS
            point = centre + move * (0.5 if self._steps % 4 else 1)
            guide, columns, costs = self._tried(point)
            is_new = costs - columns @ duals < -tolerance
            self._master.add(columns[is_new], costs[is_new])
            if guide.bound > bound:
                self.guide, self._centre = guide, point
            if guide.bound > bound or not is_new.any():
                box[is_at_edge] *= _WIDER
            else:
                box *= _NARROWER
        return work
