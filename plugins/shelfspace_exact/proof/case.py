"""One problem that is a sum over its products, attacked with growing effort until its gap is closed."""

from typing import Self

import numpy as np

from shelfspace_exact.kernels import ROUNDING
from shelfspace_exact.proof.pooling import groupings
from shelfspace_exact.proof.prices import Prices, at_prices, best_prices
from shelfspace_exact.proof.record import Record
from shelfspace_exact.proof.view import ONLY_PLAN, View, judged
from shelfspace_exact.proof.ways import Ways

#: The work of each search in the first round, its growth, and where the searches' memory is used up.
_FIRST_EFFORT, _GROWTH, _LAST_EFFORT = 60_000, 3, 5e8
#: Most cases of a coupled problem are soon split or dropped, so their first prices need be no better.
_ROUGHLY = 0.05


class Case:
    """Every plan of `ways` that beats the record costs at least `bound`, which is infinite if none does."""

    def __init__(self, ways: Ways, record: Record, parent: Self | None, *, is_one_of_many: bool) -> None:
        self.ways, self._record = ways, record
        self.bound: float = parent.bound if parent else -np.inf
        self._effort: float = _FIRST_EFFORT + 20 * ways.count * ways.capacities.size
        self._views: list[View] = []
        self._above_all = ways.above_all
        self.prices: Prices
        self._price(parent.prices if parent else None, _ROUGHLY if is_one_of_many else 0.0)

    def _price(self, near: Prices | None, enough: float) -> None:
        record = self._record
        self.prices = best_prices(self.ways, self._ceiling, lambda: record.work_left > 0, near, enough)
        self._is_rough = enough > 0
        record.spend(self.prices.work)
        self.narrow()

    @property
    def _ceiling(self) -> float:
        return min(self._record.ceiling, self._above_all)

    @property
    def is_open(self) -> bool:
        """Whether more effort could close its gap."""
        return self.bound < np.inf and self._effort <= _LAST_EFFORT

    def _raise(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if self.bound >= self._ceiling - ROUNDING * abs(self._ceiling):
            self.bound = np.inf

    def narrow(self) -> None:
        """Drop the ways whose reduced cost alone takes a plan above the ceiling."""
        self._raise(self.prices.bound)
        if not self.is_open:
            return
        ways = self.ways.narrowed(self.prices.reduced < self._ceiling - self.prices.bound)
        if ways is None:
            self.bound = np.inf
        elif not ways.count:
            self._raise(judged(ONLY_PLAN, ways, self._record))
            self._effort = np.inf
        elif ways is not self.ways:
            self.ways, self.prices = ways, at_prices(ways, self.prices.of_width, self.prices.of_limits)

    def deepen(self) -> None:
        """One round in every view, with less effort for one whose bound lags far behind another's."""
        if self._is_rough:
            self._price(self.prices, 0.0)
            return
        if not self._views:
            pooled = groupings(self.ways, self.prices.reduced, self.prices.of_a_step(self.ways) / 100)
            self._views = [View(groups, self._record) for groups in [*pooled, None]]
        for view in self._views:
            if not self.is_open or self._record.work_left < 100 * self.ways.count * self.ways.capacities.size:
                self._effort = np.inf
                return
            lags = (
                -np.inf
                < view.bound
                < max(other.bound for other in self._views) - (self._ceiling - self.bound) / 2
            )
            for bound in view.bounds(
                self.ways, self.prices, self._ceiling, self._effort / (6 if lags else 1)
            ):
                self._raise(bound)
                if not (self.is_open and self._record.work_left):
                    return
            self.narrow()
        self._effort *= _GROWTH
