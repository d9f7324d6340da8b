"""Each problem's `History`: its rows of the sales, with their dates, empty shelves and promotions."""

from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from shelfspace.model.arrays import Dates, Flags, Floats, Ints
from shelfspace.model.history import History
from shelfspace.sales.matching import Matches
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.sales.promotions import Promotions, Spells
from shelfspace.sales.trading import launches

#: Enough for NumPy to work at full speed, and few enough to stay in the processor's cache.
_BATCH_CELLS = 200_000


@dataclass(frozen=True)
class Histories:
    matrix: SalesMatrix
    matches: Matches
    #: The id of each product row.
    products: pl.Series
    promotions: Promotions | None

    def until(self, end: int) -> "Histories":
        """What was known before period `end`. The calendar of promotions is known in advance."""
        return replace(self, matrix=self.matrix.until(end))

    def own(self, rows: slice, first: int = 0) -> History:
        """One problem's sales in its store's trading periods from `first` on; NaN before a launch."""
        return self._history(rows, first, self.matches.own, self.promotions.own if self.promotions else None)

    def to_plan(self, rows: slice, plan_dates: Dates, first: int = 0) -> History:
        """As `own`, but before its launch a product has the history of its reference product."""
        history, borrowed, promotions = self.own(rows, first), self.matches.borrowed, self.promotions
        if borrowed.indptr[rows.stop] > borrowed.indptr[rows.start]:
            history = _filled(
                history, self._history(rows, first, borrowed, promotions.borrowed if promotions else None)
            )
        planned = promotions.own.days(rows, plan_dates[0], plan_dates.size) if promotions else None
        return replace(
            history, products=tuple(self.products[rows].to_list()), plan_dates=plan_dates, planned=planned
        )

    def batches(self, starts: Ints) -> list[list[slice]]:
        """Each problem's rows, `starts[k]:starts[k + 1]`, in runs of one store that are worth one call."""
        turns = starts[:-1] * self.matrix.units.shape[1] // _BATCH_CELLS
        is_new = (np.diff(turns) != 0) | (np.diff(self.matches.stores[starts[:-1]]) != 0)
        rows = [slice(*ends) for ends in pairwise(starts.tolist())]
        return [
            rows[first:end] for first, end in pairwise([0, *(np.flatnonzero(is_new) + 1).tolist(), len(rows)])
        ]

    def each_to_plan(self, batch: list[slice], plan_dates: Dates) -> list[History]:
        first = batch[0].start
        whole = self.to_plan(slice(first, batch[-1].stop), plan_dates)
        return [_rows_of(whole, slice(rows.start - first, rows.stop - first)) for rows in batch]

    def _history(self, rows: slice, first: int, links: csr_array, spells: Spells | None) -> History:
        matrix, store = self.matrix, self.matches.stores[rows.start]
        periods = np.flatnonzero(matrix.trading[store]) if store >= 0 else np.zeros(0, np.int64)
        ends = links.indptr[rows.start : rows.stop + 1]
        series, owners = links.indices[ends[0] : ends[-1]], np.arange(ends.size - 1).repeat(np.diff(ends))
        history = history_of(matrix, series, owners, ends.size - 1, periods, first)
        if spells is None:
            return history
        periods, edges = periods[periods >= first], matrix.calendar.edges
        days = (edges[first : matrix.units.shape[1] + 1] - edges[first]).astype(np.int64)
        promoted = spells.days(rows, edges[first], days[-1])
        if matrix.calendar.period == "day":
            return replace(history, promoted=promoted[:, periods - first])
        share = (np.add.reduceat(promoted, days[:-1], axis=1, dtype=np.float64) / np.diff(days))[
            :, periods - first
        ]
        return replace(history, promoted=share > 0, promoted_share=share)


def history_of(
    matrix: SalesMatrix, series: Ints, owners: Ints, count: int, periods: Ints, first: int = 0
) -> History:
    """Of `count` products, which take these `series`, in those of the trading `periods` from `first` on."""
    units, named = _summed(matrix.units, series, owners, count)
    units = units.take(periods, axis=1)
    if periods.size:
        sold = units > 0
        launch = launches(sold.argmax(axis=1), sold.sum(axis=1), units.sum(axis=1), periods.size)
        units[np.arange(periods.size) < np.where(named, launch, periods.size)[:, None]] = np.nan
    kept = slice(periods.searchsorted(first), None)
    units, periods, sold_out = units[:, kept], periods[kept], None
    if matrix.sold_out is not None:
        sold_out = (_summed(matrix.sold_out, series, owners, count)[0][:, periods] > 0) & np.isfinite(units)
    return History(units, matrix.calendar.days, matrix.calendar.edges[periods], sold_out=sold_out)


def _rows_of(history: History, rows: slice) -> History:
    values = (getattr(history, field.name) for field in fields(history))
    return History(
        *(one[rows] if isinstance(one, tuple) or getattr(one, "ndim", 0) == 2 else one for one in values)
    )


def _summed(figures: csr_array, series: Ints, owners: Ints, count: int) -> tuple[Floats, Flags]:
    """Each owner's figures in every period, and whether it has any. SciPy's indexing is much slower."""
    firsts, width = figures.indptr[series], figures.shape[1]
    sizes = figures.indptr[series + 1] - firsts
    cells = np.arange(sizes.sum()) + (firsts - sizes.cumsum() + sizes).repeat(sizes)
    places = (owners * width).repeat(sizes) + figures.indices[cells]
    sums = np.bincount(places, figures.data[cells], count * width).astype(np.float64, copy=False)
    return sums.reshape(count, width), np.bincount(owners, sizes, count) > 0


def _filled(own: History, lent: History) -> History:
    never_sold = ~(own.units > 0).any(axis=1, keepdims=True)
    borrows = np.isfinite(lent.units) & (np.isnan(own.units) | never_sold)
    names = (
        name for name in ("units", "sold_out", "promoted", "promoted_share") if getattr(own, name) is not None
    )
    return replace(
        own, **{name: np.where(borrows, getattr(lent, name), getattr(own, name)) for name in names}
    )
