"""Each problem's demand, fitted to its sales."""

import logging
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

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
#: More would only wait for the interpreter.
_MOST_THREADS = 4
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

    unknown, planned, untried = np.zeros((3, products.height), bool)

    def fit_batch(batch: list[slice]) -> list[tuple[Demand, Variability]]:
        own = histories.each_to_plan(batch, plan_dates)
        for rows, history in zip(batch, own, strict=True):
            unknown[rows] = history.observed() == 0
            if history.planned is not None and history.promoted is not None:
                planned[rows] = history.planned.any(axis=1)
                untried[rows] = planned[rows] & (unknown[rows] | (not history.promoted.any()))
        fitted = fit_all(own, [Demand(mean[rows], std[rows], days[rows], distribution) for rows in batch])
        return [
            (demand, Variability(history, plan_dates.size))
            for demand, history in zip(fitted, own, strict=True)
        ]

    batches = histories.batches(starts)
    threads = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    # A plugin's `fit` need not be safe on threads, and they gain nothing on small arrays.
    is_threaded = len(batches) > 1 and type(distribution).fit_all is not Distribution.fit_all
    try:
        fits = chain.from_iterable(
            threads.map(fit_batch, batches) if is_threaded else map(fit_batch, batches)
        )
        demands, variabilities = zip(*tracked(fits, starts.size - 1, "Fitting"), strict=True)
    finally:
        threads.shutdown(cancel_futures=True)
    _report(layout, histories.matrix, unknown & in_table, "so the table's own mean is used")
    _report(
        layout,
        histories.matrix,
        unknown & ~in_table,
        "so they are planned as selling nothing; give each a reference_product or mean_daily_sales",
    )
    if histories.promotions:
        _report_calendar(histories.promotions.name, layout, plan_dates, distribution, planned, untried)
    return list(demands), list(variabilities)


def fit_all(histories: Sequence[History], otherwise: Sequence[Demand]) -> list[Demand]:
    """Fit the distribution of `otherwise`, whose figures stand for the products without history."""
    demands, known = list(otherwise), [history.observed() > 0 for history in histories]
    if chosen := [at for at, flags in enumerate(known) if flags.any()]:
        fitted = otherwise[0].distribution.fit_all(
            [histories[at] if known[at].all() else histories[at].of(known[at]) for at in chosen],
            [otherwise[at].days[known[at]] for at in chosen],
        )
        for at, demand in zip(chosen, fitted, strict=True):
            demands[at] = demand if known[at].all() else _completed(demand, known[at], otherwise[at])
    return demands


def _completed(fitted: Demand, known: Flags, otherwise: Demand) -> Demand:
    distribution, days = otherwise.distribution, otherwise.days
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
