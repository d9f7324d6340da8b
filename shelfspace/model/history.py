"""One category's past sales and its calendar, from which a distribution estimates demand."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelfspace.model.arrays import Dates, Flags, Floats, FrozenArrays, Ints, frozen
from shelfspace.model.hidden_demand import with_hidden_demand

#: Variance over mean of daily sales, where a single figure leaves the deviation unknown.
ASSUMED_VARIANCE_RATIO = 2.0
#: The fields that have a row for each product.
_BY_PRODUCT = ("units", "sold_out", "promoted", "promoted_share", "planned")


@dataclass(frozen=True, eq=False)
class History(FrozenArrays):
    """`units[i, t]` is what product i sold in trading period t, oldest first, each `period_days` long.

    NaN marks a period in which the product was not observed, as before its launch. Periods in which the
    store was shut are left out. The other fields are None where the user gave no such thing.
    """

    units: Floats
    period_days: float = 1.0
    dates: Dates | None = None
    """The first day of each period."""
    products: tuple[str, ...] | None = None
    sold_out: Flags | None = None
    """Where `units` is only a lower bound of demand."""
    promoted: Flags | None = None
    """Where the product was on promotion, on any day of the period."""
    promoted_share: Floats | None = None
    """The share of each period's days on promotion, if periods are longer than a day."""
    plan_dates: Dates | None = None
    """The consecutive days that the plan is for."""
    planned: Flags | None = None
    """Whether product i will be on promotion on day `plan_dates[d]`."""

    @cached_property
    def demand(self) -> Floats:
        """`units`, with a repeatable draw of what sold-out periods hid. The methods below work on this."""
        if self.sold_out is None or not self.sold_out.any():
            return self.units
        weekdays = (
            self.dates.astype(np.int64) % 7 if self.dates is not None and self.period_days == 1 else None
        )
        promoted = self.promoted if self.promoted_share is None else self.promoted_share
        return frozen(with_hidden_demand(self.units, self.sold_out, self.period_days, weekdays, promoted))

    def of(self, products: Flags) -> "History":
        """The history of some of the products."""
        rows = {name: values[products] for name in _BY_PRODUCT if (values := getattr(self, name)) is not None}
        names = self.products and tuple(self.products[at] for at in np.flatnonzero(products))
        part = replace(self, products=names, **rows)
        vars(part)["demand"] = frozen(self.demand[products])
        return part

    def observed(self) -> Ints:
        """The number of periods in which each product was observed."""
        return self._counts.copy()

    def daily_mean(self) -> Floats:
        return self._sums / np.maximum(self._counts, 1) / self.period_days

    @cached_property
    def _counts(self) -> Ints:
        return np.isfinite(self.units).sum(axis=1)

    @cached_property
    def _sums(self) -> Floats:
        return np.nansum(self.demand, axis=1)

    def daily_std(self) -> Floats:
        """The sample deviation, taking the days within a period to be independent."""
        count, mean = self.observed(), self.daily_mean()
        squares = np.nansum((self.demand - self.period_days * mean[:, None]) ** 2, axis=1)
        variance = squares / np.maximum(count - 1, 1) / self.period_days
        return np.sqrt(np.where(count > 1, variance, ASSUMED_VARIANCE_RATIO * mean))

    def totals(self, days: Floats) -> Floats:
        """Product i's demand in the `days[i]` from the start of each period; NaN if not all were observed.

        Days that make up only part of a period get their share of its sales.
        """
        count = self.units.shape[1]
        whole, part = np.divmod(np.round(days / self.period_days, 9), 1)
        totals = np.full(self.units.shape, np.nan)
        for length, share in set(zip(whole.astype(np.int64).tolist(), part.tolist(), strict=True)):
            if (windows := count + 1 - length - bool(share or not length)) > 0:
                rows = (whole == length) & (part == share)
                totals[rows, :windows] = _window_sums(self.demand[rows], length, share, windows)
        return totals


def _window_sums(values: Floats, length: int, share: float, windows: int) -> Floats:
    """Of `length` columns and a `share` of the next. Sums of 1, 2, 4... columns make up any length."""
    sums = share * values[:, length : length + windows] if share or not length else 0.0
    done, span = 0, 1
    while span <= length:
        if length & span:
            sums, done = sums + values[:, done : done + windows], done + span
        if (span := 2 * span) <= length:
            values = values[:, : -span // 2] + values[:, span // 2 :]
    return np.asarray(sums)
