"""One category's past sales, from which a distribution estimates demand."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shelfspace.model.arrays import Floats, FrozenArrays, Ints

#: Variance over mean of daily sales, where a single figure leaves the deviation unknown.
ASSUMED_VARIANCE_RATIO = 2.0


@dataclass(frozen=True, eq=False)
class History(FrozenArrays):
    """`units[i, t]` is what product i sold in trading period t, oldest first, each `period_days` long.

    NaN marks a period in which the product was not observed, as before its launch. Periods in which the
    store was shut are left out.
    """

    units: Floats
    period_days: float = 1.0

    def observed(self) -> Ints:
        """The number of periods in which each product was observed."""
        return np.isfinite(self.units).sum(axis=1)

    def daily_mean(self) -> Floats:
        return np.nansum(self.units, axis=1) / np.maximum(self.observed(), 1) / self.period_days

    def daily_std(self) -> Floats:
        """The sample deviation, taking the days within a period to be independent."""
        count, mean = self.observed(), self.daily_mean()
        squares = np.nansum((self.units - self.period_days * mean[:, None]) ** 2, axis=1)
        variance = squares / np.maximum(count - 1, 1) / self.period_days
        return np.sqrt(np.where(count > 1, variance, ASSUMED_VARIANCE_RATIO * mean))

    def totals(self, days: Floats) -> Floats:
        """What product i sold in the `days[i]` from the start of each period; NaN if not all were observed.

        Days that make up only part of a period get their share of its sales.
        """
        count = self.units.shape[1]
        whole, part = np.divmod(np.round(days / self.period_days, 9), 1)
        totals = np.full(self.units.shape, np.nan)
        for length, share in set(zip(whole.astype(np.int64).tolist(), part.tolist(), strict=True)):
            weights = np.append(np.ones(min(length, count + 1)), [share] if share or not length else [])
            if weights.size <= count:
                rows = (whole == length) & (part == share)
                windows = sliding_window_view(self.units[rows], weights.size, axis=1)
                totals[rows, : windows.shape[1]] = windows @ weights
        return totals
