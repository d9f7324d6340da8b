"""A sales table as a sparse matrix, which takes time and memory in proportion to its rows."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from shelfspace.model.arrays import Flags, Ints
from shelfspace.sales.numbering import number_dates, number_series
from shelfspace.sales.periods import Calendar, calendar, dated_by_end, find_period
from shelfspace.sales.trading import StoreTotals
from shelfspace.tables import SalesTable

#: About how many figures are looked at to find the period.
_SAMPLE = 500_000
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class SalesMatrix:
    """`units[i, t]` is what row i of `series` sold in period t, net of returns. A stored 0 had a row."""

    name: str
    #: `product`, and `store` and `category` if the sales have them, sorted by store.
    series: pl.DataFrame
    units: csr_array
    calendar: Calendar
    #: Series `store_starts[s]:store_starts[s + 1]` are those of store s.
    store_starts: Ints
    #: Above 0 where a series sold out; None if the sales do not tell.
    sold_out: csr_array | None

    @classmethod
    def of(cls, table: SalesTable) -> "SalesMatrix":
        frame = table.frame
        series, rows = number_series(frame)
        dates, columns = number_dates(frame["date"])
        figures = frame["units"].cast(pl.Float64).to_numpy()
        units = csr_array((figures, (rows, columns)), shape=(series.height, dates.size))
        marked = _sold_out(frame)
        marks = None if marked is None else (rows[marked], columns[marked])
        del rows, columns
        repeats = frame.height - units.nnz
        runs = series["store"].rle_id().to_numpy() if "store" in series else np.zeros(series.height)
        store_starts = np.append(np.unique(runs, return_index=True)[1], series.height)

        # Weekly totals can have a stray time of day, but only real till lines have a product twice a day.
        lines = table.till_lines and (repeats > 0 or dates.size == 1 or figures.max() <= 3)
        sample = figures[:: 1 + figures.size // _SAMPLE]
        gaps = _gaps(units, dates.astype(np.int64), store_starts)
        period = find_period(replace(table, till_lines=lines), *gaps, float(np.median(sample)))
        periods, period_of = calendar(period, dates)
        columns = period_of.astype(np.int32)[units.indices]
        units = csr_array((units.data, columns, units.indptr), shape=(series.height, periods.dates.size))
        units.sum_duplicates()
        _report(table, 0 if table.till_lines else frame.height - units.nnz, int((figures < 0).sum()))
        np.maximum(units.data, 0, out=units.data)
        if (periods.scale != 1).any():
            units.data *= periods.scale[units.indices]
        sold_out = marks and csr_array((np.ones(marks[0].size), (marks[0], period_of[marks[1]])), units.shape)
        return cls(table.name, series, units, dated_by_end(periods, table), store_starts, sold_out)

    def until(self, end: int) -> "SalesMatrix":
        """What was known before period `end`."""
        sold_out = None if self.sold_out is None else self.sold_out[:, :end]
        return replace(self, units=self.units[:, :end], sold_out=sold_out)

    def stores(self) -> Iterator[slice]:
        """Each store's series."""
        return map(slice, self.store_starts[:-1].tolist(), self.store_starts[1:].tolist())

    def cells(self, series: slice) -> slice:
        """Where these series' figures are in `units.data` and `units.indices`."""
        return slice(self.units.indptr[series.start], self.units.indptr[series.stop])

    @cached_property
    def trading(self) -> list[Flags]:
        """For each store, the periods in which it traded."""
        count, found = self.units.shape[1], []
        for series in self.stores():
            cells = self.cells(series)
            periods, units = self.units.indices[cells].astype(np.int64), self.units.data[cells]
            totals = StoreTotals(
                np.bincount(periods, minlength=count),
                np.bincount(periods[units > 0], minlength=count),
                np.bincount(periods, units, count).astype(np.float64),
            )
            trading = totals.trading(daily=self.calendar.period == "day")
            if self.sold_out is not None:  # With every shelf empty, an open store sells nothing too.
                empty = np.bincount(self.sold_out[series].indices, minlength=count)
                trading = trading | ((empty == totals.rows) & (empty > 0))
            found.append(trading)
        return found

    def report_shut_periods(self) -> None:
        shut = sum(np.ptp(at) + 1 - at.size for at in map(np.flatnonzero, self.trading))
        if shut:
            _log.warning(
                "%s: %s in which a store sold nothing: %s. They are taken as shut, and not as zeros",
                self.name,
                "days" if self.calendar.period == "day" else "periods",
                f"{shut:,}",
            )


def _sold_out(frame: pl.DataFrame) -> Flags | None:
    """For each row. A `sold_out` cell that is not blank counts before the closing stock."""
    signs = {"sold_out": pl.col("sold_out"), "closing_stock": pl.col("closing_stock") <= 0}
    given = [sign for name, sign in signs.items() if name in frame and not frame[name].is_null().all()]
    return frame.select(pl.coalesce(*given, False)).to_series().to_numpy() if given else None


def _gaps(units: csr_array, days: Ints, store_starts: Ints) -> tuple[Ints, Ints]:
    """The days from one date to the next, for a sample of the series, and for each store."""
    sample = units[:: 1 + units.nnz // _SAMPLE]
    within = np.diff(np.arange(sample.shape[0]).repeat(np.diff(sample.indptr))) == 0
    by_store = [
        np.diff(days[np.flatnonzero(np.bincount(dates))])
        for dates in np.split(units.indices, units.indptr[store_starts[1:-1]])
    ]
    return np.diff(days[sample.indices])[within], np.concatenate(by_store)


def _report(table: SalesTable, repeats: int, returns: int) -> None:
    if repeats:
        _log.warning(
            "%s: rows that repeat a product and date: %s. They are added up; remove them if they are copies",
            table.name,
            f"{repeats:,}",
        )
    if returns:
        _log.warning(
            "%s: returns (negative rows): %s. They are taken off that date's sales, down to zero",
            table.name,
            f"{returns:,}",
        )
