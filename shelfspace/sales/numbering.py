"""Numbering the series and the dates of a long table without sorting its rows."""

from collections.abc import Callable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shelfspace.model.arrays import Ints
from shelfspace.tables.cells.column import categories_in

#: Rows at a time, so that the temporaries stay in the processor's cache.
_BLOCK = 1 << 15


def number_series(frame: pl.DataFrame) -> tuple[pl.DataFrame, NDArray[np.int32]]:
    """The distinct stores, categories and products in order, and the number of each row's."""
    series, rows = pl.DataFrame(), np.zeros(frame.height, np.int32)
    for key in ("store", "category", "product"):
        if key in frame:
            series = _split(series, rows, frame[key])
    return series.cast(pl.String), rows


def number_dates(dates: pl.Series) -> tuple[NDArray[np.datetime64], NDArray[np.int32]]:
    """The distinct dates in order, and the number of each row's."""
    days, numbers = dates.to_physical().to_numpy(), np.empty(len(dates), np.int32)
    first = int(days.min())
    distinct = _number(lambda block: days[block] - np.int64(first), int(days.max()) - first + 1, numbers)
    return (distinct + first).astype("datetime64[D]"), numbers


def _split(series: pl.DataFrame, rows: NDArray[np.int32], column: pl.Series) -> pl.DataFrame:
    """Split the series by one more categorical column, and renumber `rows` in place."""
    text = pl.col(column.name).cast(pl.String)
    order = [text.cast(pl.UInt64, strict=False), text]  # Store 2 comes before store 10.
    labels = categories_in(column).to_frame().sort(order, nulls_last=True).to_series()
    known, codes = (_codes(values) for values in (labels, column))
    rank = np.zeros(int(known.max()) + 2, np.int64)
    rank[known] = np.arange(known.size)
    if series.is_empty():
        for first in range(0, rows.size, _BLOCK):
            rows[first : first + _BLOCK] = rank.take(codes[first : first + _BLOCK])
        return labels.to_frame()
    pairs = _number(
        lambda block: rows[block] * np.int64(known.size) + rank.take(codes[block]),
        series.height * known.size,
        rows,
    )
    earlier, own = np.divmod(pairs, known.size)
    return pl.DataFrame([*(keys.gather(earlier) for keys in series), labels.gather(own)])


def _codes(column: pl.Series) -> NDArray[np.integer]:
    """A blank has the code -1, and so the last rank."""
    codes = column.to_physical()
    return (codes.cast(pl.Int32).fill_null(-1) if codes.null_count() else codes).to_numpy()


def _number(keys: Callable[[slice], Ints], size: int, numbers: NDArray[np.int32]) -> Ints:
    """Return the distinct keys, which are below `size`, and put each row's place among them in `numbers`."""
    blocks = [slice(first, first + _BLOCK) for first in range(0, numbers.size, _BLOCK)]
    if size > min(2 * numbers.size + 1_000_000, 2**31):  # Too thinly spread for a table of all keys.
        distinct, numbers[:] = np.unique(keys(slice(None)), return_inverse=True)
        return distinct
    present = np.zeros(size, bool)
    for block in blocks:
        numbers[block] = found = keys(block)
        present[found] = True
    if not present.all():
        places = present.cumsum(dtype=np.int32) - 1
        for block in blocks:
            numbers[block] = places.take(numbers[block])
    return np.flatnonzero(present)
