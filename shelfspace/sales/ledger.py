"""A sales table as a sparse matrix, which takes time and memory in proportion to its rows."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from shelfspace.model.arrays import Flags, Ints
from shelfspace.sales.periods import Calendar, calendar, find_period
from shelfspace.sales.trading import StoreTotals
from shelfspace.tables import SalesTable

_KEYS = ("store", "category", "product")
#: About how many figures are looked at to find the period.
_SAMPLE = 500_000
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class Ledger:
    """`units[i, t]` is what row i of `series` sold in period t, net of returns. A stored 0 had a row."""

    name: str
    #: `product`, and `store` and `category` if the sales have them, sorted by store.
    series: pl.DataFrame
    units: Any
    calendar: Calendar
    #: Series `store_starts[s]:store_starts[s + 1]` are those of store s.
    store_starts: Ints

    @classmethod
    def of(cls, table: SalesTable) -> "Ledger":
        frame = table.frame
        series, rows = _series(frame)
        days = frame["date"].to_physical().to_numpy()
        offsets, columns = _numbered(days - days.min())
        dates = (offsets + days.min()).astype("datetime64[D]")
        figures = frame["units"].cast(pl.Float64).to_numpy()
        units = csr_array((figures, (rows, columns)), shape=(series.height, dates.size))
        del rows, columns
        repeats = frame.height - units.nnz
        runs = series["store"].rle_id().to_numpy() if "store" in series else np.zeros(series.height)
        store_starts = np.append(np.unique(runs, return_index=True)[1], series.height)

        # Weekly totals can have a stray time of day, but only real till lines have a product twice a day.
        lines = table.till_lines and (repeats > 0 or dates.size == 1 or figures.max() <= 3)
        sample = figures[:: 1 + figures.size // _SAMPLE]
        gaps = _gaps(units, offsets, store_starts)
        period = find_period(replace(table, till_lines=lines), *gaps, float(np.median(sample)))
        periods, period_of = calendar(period, dates)
        units = csr_array(
            (units.data, period_of.astype(np.int32)[units.indices], units.indptr),
            shape=(series.height, periods.dates.size),
        )
        units.sum_duplicates()
        _report(table, 0 if table.till_lines else frame.height - units.nnz, int((figures < 0).sum()))
        np.maximum(units.data, 0, out=units.data)
        if (periods.scale != 1).any():
            units.data *= periods.scale[units.indices]
        return cls(table.name, series, units, periods, store_starts)

    def until(self, end: int) -> "Ledger":
        """What was known before period `end`."""
        return replace(self, units=self.units[:, :end])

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
        for cells in map(self.cells, self.stores()):
            periods, units = self.units.indices[cells].astype(np.int64), self.units.data[cells]
            totals = StoreTotals(
                np.bincount(periods, minlength=count),
                np.bincount(periods[units > 0], minlength=count),
                np.bincount(periods, units, count).astype(np.float64),
            )
            found.append(totals.trading(daily=self.calendar.period == "day"))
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


def _series(frame: pl.DataFrame) -> tuple[pl.DataFrame, NDArray[np.int32]]:
    """The distinct stores, categories and products in order, and the number of each row's."""
    series, rows = pl.DataFrame(), np.zeros(1, np.int32)
    for key in (key for key in _KEYS if key in frame):
        text = pl.col(key).cast(pl.String)
        order = [text.cast(pl.UInt64, strict=False), text]  # Store 2 comes before store 10.
        labels = frame[key].unique().to_frame().sort(order, nulls_last=True)[key]
        codes = _codes(labels)
        rank = np.zeros(codes.max() + 1, np.int32)
        rank[codes] = np.arange(codes.size)
        pairs, rows = _numbered(rows.astype(np.int64) * codes.size + rank[_codes(frame[key])])
        earlier, own = np.divmod(pairs, codes.size)
        series = pl.DataFrame([*(column.gather(earlier) for column in series), labels.gather(own)])
    return series.cast(pl.String), rows


def _codes(labels: pl.Series) -> NDArray[np.uint32]:
    return (labels.to_physical() + 1).fill_null(0).to_numpy()


def _numbered(keys: NDArray[Any]) -> tuple[Ints, NDArray[np.int32]]:
    """`np.unique` with its inverse, without sorting unless the keys are spread too thinly."""
    if (size := int(keys.max()) + 1) > 2 * keys.size + 1_000_000:
        distinct, inverse = np.unique(keys, return_inverse=True)
        return distinct, inverse.astype(np.int32)
    present = np.zeros(size, bool)
    present[keys] = True
    return np.flatnonzero(present), (present.cumsum(dtype=np.int32) - 1)[keys]


def _gaps(units: Any, offsets: Ints, store_starts: Ints) -> tuple[Ints, Ints]:
    """The days from one date to the next, for a sample of the series, and for each store."""
    sample = units[:: 1 + units.nnz // _SAMPLE]
    within = np.diff(np.arange(sample.shape[0]).repeat(np.diff(sample.indptr))) == 0
    by_store = [
        np.diff(offsets[np.flatnonzero(np.bincount(dates))])
        for dates in np.split(units.indices, units.indptr[store_starts[1:-1]])
    ]
    return np.diff(offsets[sample.indices])[within], np.concatenate(by_store)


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
