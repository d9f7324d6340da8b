"""A set's back-tests. At each start the assortment and the shelf come from the past alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import polars as pl

import shelfspace
from benchmarks.demand.sets import SalesSet

#: The delivery cycles of mean sales that a shelf holds.
LEVELS = (1.0, 1.5, 2.5)


@dataclass(frozen=True)
class Trial:
    """One start and one level."""

    of: SalesSet
    start: date
    level: float
    products: pl.DataFrame
    past: pl.DataFrame
    later: pl.DataFrame

    @property
    def table(self) -> pl.DataFrame:
        return self.products.select(*self.of.keys, "product", units_per_facing=self.of.units_per_facing)

    @property
    def options(self) -> dict[str, Any]:
        sales, products = self.of, self.products
        stock = self.level * sales.days_to_delivery * pl.sum("mean") / sales.units_per_facing
        width = pl.max_horizontal(stock.round(), pl.len()).alias("width")
        return {
            "shelves": products.group_by(sales.keys).agg(width) if sales.keys else products.select(width),
            "width": 1,
            "days_to_delivery": sales.days_to_delivery,
            "min_facings": 1,
            "sales_period": "week" if sales.period_days == 7 else "day",
        }

    def runs(
        self,
        models: Sequence[str] = ("forecast",),
        past: pl.DataFrame | None = None,
        promotions: pl.DataFrame | None = None,
    ) -> pl.DataFrame:
        sales = pl.concat([self.past if past is None else past, self.later], how="diagonal_relaxed")
        last = self.later.select(pl.max("date")).item()  # The stores may have been shut at the end.
        return shelfspace.backtest(
            self.table,
            sales=sales,
            promotions=promotions,
            solvers="exact",
            demands=models,
            plan_from=self.start,
            horizon_days=(last - self.start).days + self.of.period_days,
            jobs=1,
            **self.options,
        ).runs.with_columns(level=self.level)

    def capped(self) -> pl.DataFrame:
        """The past as a space-to-sales shelf would have recorded it, if it was filled once a cycle."""
        keys, ids = self.of.keys, [*self.of.keys, "product"]
        problems = shelfspace.read_problems(self.table, sales=self.past, demand="normal", **self.options)
        plans = shelfspace.solve_all(problems, "proportional", jobs=1).table()
        plans = plans.select(pl.col(ids), stock=pl.col("facings") * self.of.units_per_facing)
        plans = plans.cast({key: self.past[key].dtype for key in ids})
        store = ["store"] if "store" in keys else []
        days = self.past.filter(pl.col("units") > 0).select(*store, "date").unique()
        cells = plans.join(days, store) if store else plans.join(days, how="cross")
        cells = cells.join(self.past, [*ids, "date"], "left").fill_null(0).sort("date")
        cycle = (pl.col("date").rank("dense").over(ids) - 1) * self.of.period_days // self.of.days_to_delivery
        cells = cells.with_columns(cycle=cycle).with_columns(
            so_far=pl.col("units").cum_sum().over(*ids, "cycle")
        )
        left = (pl.col("stock") - pl.col("so_far") + pl.col("units")).clip(0)
        cells = cells.select(
            "date", *ids, units=pl.min_horizontal("units", left), sold_out=pl.col("so_far") >= pl.col("stock")
        )
        others = self.past.join(plans, ids, "anti")
        return pl.concat(
            [cells.filter((pl.col("units") > 0) | pl.col("sold_out")), others], how="diagonal_relaxed"
        )


def trials(sales: SalesSet, horizon_days: int) -> Iterator[Trial]:
    first, last = sales.sales.select(first=pl.min("date"), last=pl.max("date")).row(0)
    latest = (last - first).days + sales.period_days - horizon_days
    for day in range(sales.history_days, latest + 1, min(sales.step_days, horizon_days)):
        start = first + timedelta(day)
        past, later = (
            sales.sales.filter(pl.col("date").is_between(*span, closed="left"))
            for span in (
                (start - timedelta(sales.history_days), start),
                (start, start + timedelta(horizon_days)),
            )
        )
        products = _assortment(sales, past)
        yield from (Trial(sales, start, level, products, past, later) for level in LEVELS)


def _assortment(sales: SalesSet, past: pl.DataFrame) -> pl.DataFrame:
    """The products that sold, with their mean over the store's trading days."""
    keys, trading_days = sales.keys, pl.col("date").n_unique() * sales.period_days
    sold = past.filter(pl.col("units") > 0)
    sold = sold.with_columns(days=trading_days.over("store") if "store" in keys else trading_days)
    products = sold.group_by(*keys, "product").agg(mean=pl.sum("units") / pl.first("days"))
    products = products.sort(*keys, -pl.col("mean"), "product")
    return (
        products.filter(pl.int_range(pl.len()).over(keys) < sales.best_sellers)
        if sales.best_sellers
        else products
    )
