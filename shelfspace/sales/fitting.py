"""Each problem's demand, fitted to its sales."""

import logging
from itertools import pairwise

import numpy as np
import polars as pl

from shelfspace.model.arrays import Dates, Flags, Floats, Ints
from shelfspace.model.demand import Assorted, Demand, Distribution
from shelfspace.model.history import ASSUMED_VARIANCE_RATIO, History
from shelfspace.model.variability import Variability
from shelfspace.progress import tracked
from shelfspace.sales.histories import Histories
from shelfspace.sales.matching import names
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.tables import Layout

DEFAULT_WITH_SALES = "forecast"
_log = logging.getLogger("shelfspace")


def fit_demands(
    layout: Layout,
    starts: Ints,
    histories: Histories,
    plan_dates: Dates,
    distribution: Distribution,
    variance_ratio: float | None,
) -> tuple[list[Demand], list[Variability]]:
    """For each problem k, which is rows `starts[k]:starts[k + 1]` of the products."""
    products = layout.products
    days = products["days_to_delivery"].to_numpy()
    mean, std = _column(products, "mean_daily_sales"), _column(products, "std_daily_sales")
    ratio = ASSUMED_VARIANCE_RATIO if variance_ratio is None else variance_ratio
    in_table = np.isfinite(mean)
    mean, std = (
        np.nan_to_num(mean),
        np.nan_to_num(np.where(in_table & (std >= 0), std, np.sqrt(ratio * mean))),
    )

    demands, variabilities = [], []
    unknown, planned, untried = np.zeros((3, products.height), bool)
    for rows in tracked((slice(*ends) for ends in pairwise(starts.tolist())), starts.size - 1, "Fitting"):
        history = histories.to_plan(rows, plan_dates)
        unknown[rows] = history.observed() == 0
        if history.planned is not None and history.promoted is not None:
            planned[rows] = history.planned.any(axis=1)
            untried[rows] = planned[rows] & (unknown[rows] | (not history.promoted.any()))
        demands.append(fit(history, Demand(mean[rows], std[rows], days[rows], distribution)))
        variabilities.append(Variability.of(history, plan_dates.size))
    _report(layout, histories.matrix, unknown & in_table, "so the table's own mean is used")
    _report(
        layout,
        histories.matrix,
        unknown & ~in_table,
        "so they are planned as selling nothing; give each a reference_product or mean_daily_sales",
    )
    if histories.promotions:
        _report_calendar(histories.promotions.name, layout, plan_dates, distribution, planned, untried)
    return demands, variabilities


def fit(history: History, otherwise: Demand) -> Demand:
    """Fit the distribution of `otherwise`, whose figures stand for the products without history."""
    distribution, days, known = otherwise.distribution, otherwise.days, history.observed() > 0
    if known.all():
        return distribution.fit(history, days)
    if not known.any():
        return otherwise
    fitted = distribution.fit(history.of(known), days[known])
    mean, std = otherwise.mean.copy(), otherwise.std.copy()
    mean[known], std[known] = fitted.mean, fitted.std
    if type(fitted) is Demand and fitted.distribution is distribution:
        return Demand(mean, std, days, distribution)
    others = Demand(mean[~known], std[~known], days[~known], distribution)
    rows = [np.flatnonzero(known), np.flatnonzero(~known)]
    return Assorted.of(Demand(mean, std, days, distribution), [fitted, others], rows)


def _column(products: pl.DataFrame, name: str) -> Floats:
    return products[name].to_numpy() if name in products else np.full(products.height, np.nan)


def _report(layout: Layout, matrix: SalesMatrix, rows: Flags, treatment: str) -> None:
    if rows.any():
        products = names(layout.products.filter(rows))
        _log.warning(
            "%s: no history in %s for %s, %s", layout.products_name, matrix.name, products, treatment
        )


def _report_calendar(
    name: str, layout: Layout, days: Dates, distribution: Distribution, planned: Flags, untried: Flags
) -> None:
    if type(distribution).fit is Distribution.fit:
        _log.warning("%s is not used, as the demand model %s reads no calendar", name, distribution.name)
    elif not planned.any():
        _log.warning(
            "%s: no promotion falls between %s and %s, so the plan is for days without any",
            name,
            days[0],
            days[-1],
        )
    elif untried.any():
        _log.warning(
            "%s: the sales hold no past promotion to learn an uplift from for %s, so theirs are left out",
            name,
            names(layout.products.filter(untried)),
        )
