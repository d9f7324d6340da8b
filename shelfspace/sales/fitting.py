"""Each problem's demand, fitted to its sales."""

import logging
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.history import ASSUMED_VARIANCE_RATIO, History
from shelfspace.progress import tracked
from shelfspace.sales.matching import match, names, spelt_as
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.tables import Layout, Reading, Source, check_columns, read_sales

DEFAULT_WITH_SALES = "forecast"
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True, eq=False)
class PartlyFitted(Demand):
    """Product i is product `position[i]` of `fitted`, or, at -1, has only its mean and deviation."""

    fitted: Demand
    position: Ints

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        position, loss = self.position[products], np.empty(products.shape)
        known = position >= 0
        loss[known] = self.fitted.loss(position[known], stock[known], daily_mean[known])
        loss[~known] = super().loss(products[~known], stock[~known], daily_mean[~known])
        return loss


def read_matrix(sales: Source, layout: Layout, reading: Reading) -> SalesMatrix:
    table = read_sales(sales, reading, layout.products["product"])
    check_columns(reading, [*layout.headings, *table.headings])
    matrix = spelt_as(layout, SalesMatrix.of(table))
    matrix.report_shut_periods()
    return matrix


def fit_demands(
    layout: Layout, starts: Ints, matrix: SalesMatrix, reading: Reading, distribution: Distribution
) -> list[Demand]:
    """The demand of each problem k, which is rows `starts[k]:starts[k + 1]` of the products."""
    matches, products = match(layout, matrix), layout.products
    days = products["days_to_delivery"].to_numpy()
    mean, std = _column(products, "mean_daily_sales"), _column(products, "std_daily_sales")
    ratio = ASSUMED_VARIANCE_RATIO if reading.variance_ratio is None else reading.variance_ratio
    in_table = np.isfinite(mean)
    mean, std = (
        np.nan_to_num(mean),
        np.nan_to_num(np.where(in_table & (std >= 0), std, np.sqrt(ratio * mean))),
    )

    demands, unknown = [], np.zeros(products.height, bool)
    for rows in tracked((slice(*ends) for ends in pairwise(starts.tolist())), starts.size - 1, "Fitting"):
        history = History(matches.history(matrix, rows)[0], matrix.calendar.days)
        unknown[rows] = history.observed() == 0
        demands.append(fit(history, Demand(mean[rows], std[rows], days[rows], distribution)))
    _report(layout, matrix, unknown & in_table, "so the table's own mean is used")
    _report(
        layout,
        matrix,
        unknown & ~in_table,
        "so they are planned as selling nothing; give each a reference_product or mean_daily_sales",
    )
    return demands


def fit(history: History, otherwise: Demand) -> Demand:
    """Fit the distribution of `otherwise`, whose figures stand for the products without history."""
    distribution, days, known = otherwise.distribution, otherwise.days, history.observed() > 0
    if known.all():
        return distribution.fit(history, days)
    if not known.any():
        return otherwise
    fitted = distribution.fit(History(history.units[known], history.period_days), days[known])
    mean, std = otherwise.mean.copy(), otherwise.std.copy()
    mean[known], std[known] = fitted.mean, fitted.std
    if type(fitted) is Demand and fitted.distribution is distribution:
        return Demand(mean, std, days, distribution)
    return PartlyFitted(mean, std, days, distribution, fitted, np.where(known, known.cumsum() - 1, -1))


def _column(products: pl.DataFrame, name: str) -> Floats:
    return products[name].to_numpy() if name in products else np.full(products.height, np.nan)


def _report(layout: Layout, matrix: SalesMatrix, rows: Flags, treatment: str) -> None:
    if rows.any():
        products = names(layout.products.filter(rows))
        _log.warning(
            "%s: no history in %s for %s, %s", layout.products_name, matrix.name, products, treatment
        )
