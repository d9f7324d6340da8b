"""Each product's plain daily mean and deviation."""

import logging
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.history import ASSUMED_VARIANCE_RATIO
from shelfspace.options.declaring import taking_keywords
from shelfspace.options.files import FileOptions
from shelfspace.sales.histories import history_of
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.sales.trading import launches
from shelfspace.tables import Reading, Source, check_columns, read_sales

#: Series at a time, so that the temporaries stay small.
_BLOCK = 500
_log = logging.getLogger("shelfspace")


@taking_keywords(FileOptions)
def estimate(sales: Source, **options: object) -> pl.DataFrame:
    """`mean_daily_sales` and `std_daily_sales` over the trading days since each product's launch.

    Periods that the sales mark as sold out count as lower bounds of demand.
    There is a row for each store, category and product in `sales`, ready to join to a product table.
    """
    how = Reading.of(options)
    table = read_sales(sales, how)
    check_columns(how, table.headings)
    matrix = SalesMatrix.of(table)
    del table
    matrix.report_shut_periods()
    blocks = [
        (_moments if matrix.sold_out is None else _completed_moments)(matrix, series, trading)
        for store, trading in zip(matrix.stores(), matrix.trading, strict=True)
        for series in _blocks(matrix, store)
    ]
    count, mean, squares, first = map(np.concatenate, zip(*blocks, strict=True))

    days = matrix.calendar.days
    ratio = ASSUMED_VARIANCE_RATIO if how.variance_ratio is None else how.variance_ratio
    if single := int((count == 1).sum()):
        _log.warning(
            "%s: products with a single figure: %s. For them variance = %g x mean is assumed",
            matrix.name,
            f"{single:,}",
            ratio,
        )
    variance = np.where(count > 1, squares / np.maximum(count - 1, 1), ratio * mean)
    return matrix.series.with_columns(
        mean_daily_sales=mean / days,
        std_daily_sales=np.sqrt(variance / days),
        observed_days=np.rint(count * days).astype(np.int64),
        observed_from=matrix.calendar.dates[first],
    )


def _blocks(matrix: SalesMatrix, store: slice) -> Iterator[slice]:
    """Hidden demand is estimated within a category, as it is for a plan."""
    edges = [store.start, store.stop]
    if matrix.sold_out is not None and "category" in matrix.series:
        edges[1:] = (store.start + matrix.series["category"][store].rle().struct["len"].cum_sum()).to_list()
    for first, end in pairwise(edges):
        yield from (slice(at, min(at + _BLOCK, end)) for at in range(first, end, _BLOCK))


def _completed_moments(matrix: SalesMatrix, series: slice, trading: Flags) -> tuple[Ints | Floats, ...]:
    """As `_moments`, with the demand that sold-out periods hid."""
    periods, owners = np.flatnonzero(trading), np.arange(series.stop - series.start)
    history = history_of(matrix, series.start + owners, owners, owners.size, periods)
    count, mean = history.observed(), history.daily_mean() * history.period_days
    squares = np.nansum((history.demand - mean[:, None]) ** 2, axis=1)
    return count, mean, squares, periods[periods.size - count]


def _moments(matrix: SalesMatrix, series: slice, trading: Flags) -> tuple[Ints | Floats, ...]:
    """Of some series of one store: the periods that count, their mean, squared deviations and first."""
    cells, size = matrix.cells(series), series.stop - series.start
    units = matrix.units.data[cells]
    sold = units > 0
    owners = np.arange(size).repeat(np.diff(matrix.units.indptr[series.start : series.stop + 1]))[sold]
    units, periods = units[sold], matrix.units.indices[cells][sold]
    selling = np.bincount(owners, minlength=size)
    total = np.bincount(owners, units, size).astype(np.float64)

    open_periods = np.flatnonzero(trading)
    first_sale = np.zeros(size, np.int64)
    first_sale[selling > 0] = open_periods.searchsorted(periods[(selling.cumsum() - selling)[selling > 0]])
    launch = launches(first_sale, selling, total, open_periods.size)
    count = open_periods.size - launch
    mean = total / count
    squares = np.bincount(owners, (units - mean[owners]) ** 2, size) + (count - selling) * mean**2
    return count, mean, squares, open_periods[launch]
