"""Plans as data frames, built from whole columns so that a chain's million rows take a moment."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from shelfspace.model.chain import Chain
from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Outcome


def plan_table(problems: Sequence[Problem], outcomes: Sequence[Outcome]) -> pl.DataFrame:
    products, counts, shelves, shelf_counts = _labels(problems)
    owners = np.arange(counts.size, dtype=np.uint32).repeat(counts)

    def column(name: str, absent: float) -> Any:
        parts = (getattr(outcome, name) for outcome in outcomes)
        return np.concatenate(
            [np.full(n, absent) if p is None else p for p, n in zip(parts, counts, strict=True)]
        )

    places = column("shelves", -1)
    shelf_rows = pl.Series((shelf_counts.cumsum() - shelf_counts)[owners] + places)
    facings = pl.Series(column("facings", -1))
    about = _per_problem(problems, outcomes)
    table = pl.DataFrame(
        {
            "store": about["store"].gather(owners),
            "category": about["category"].gather(owners),
            "product": products,
            "shelf": shelves.gather(shelf_rows.set(pl.Series(places < 0), None)),
            "facings": facings.set(facings < 0, None),
            **{name: column(name, np.nan) for name in ("lost_sales", "fill_rate", "days_of_supply")},
            "status": about["status"].gather(owners),
        }
    )
    return table.fill_nan(None)


def summary_table(problems: Sequence[Problem], outcomes: Sequence[Outcome]) -> pl.DataFrame:
    served = [None if o.fill_rate is None else o.fill_rate @ o.daily_demand for o in outcomes]
    return (
        _per_problem(problems, outcomes)
        .with_columns(
            pl.Series("products", _labels(problems)[1]),
            _sums(outcomes, "facings").cast(pl.Int64),
            _sums(outcomes, "daily_demand"),
            _sums(outcomes, "lost_sales"),
        )
        .with_columns(fill_rate=(pl.Series(served, dtype=pl.Float64) / pl.col("daily_demand")).fill_nan(None))
    )


def sum_by(summary: pl.DataFrame, key: str) -> pl.DataFrame:
    demand = pl.col("daily_demand")
    return summary.group_by(key, maintain_order=True).agg(
        pl.len().alias("problems"),
        (pl.col("status") == "optimal").sum().alias("optimal"),
        pl.col("objective").is_null().sum().alias("without_plan"),
        pl.col("objective", "seconds", "products", "facings", "daily_demand", "lost_sales").sum(),
        ((pl.col("fill_rate") * demand).sum() / demand.sum()).fill_nan(None),
    )


def _sums(outcomes: Sequence[Outcome], name: str) -> pl.Series:
    parts = (getattr(outcome, name) for outcome in outcomes)
    return pl.Series(name, [None if part is None else float(part.sum()) for part in parts], pl.Float64)


def _per_problem(problems: Sequence[Problem], outcomes: Sequence[Outcome]) -> pl.DataFrame:
    keys = problems.keys if isinstance(problems, Chain) else [(p.store, p.category) for p in problems]
    texts, numbers = ("solver", "status", "message"), ("objective", "bound", "seconds")
    return pl.DataFrame(
        {"store": [key[0] for key in keys], "category": [key[1] for key in keys]}
        | {name: [getattr(outcome, name) for outcome in outcomes] for name in (*texts, *numbers)},
        schema=dict.fromkeys(("store", "category", *texts), pl.String) | dict.fromkeys(numbers, pl.Float64),
    )


def _labels(problems: Sequence[Problem]) -> tuple[pl.Series, Any, pl.Series, Any]:
    """All products' names and how many each problem has; then the same for shelves."""
    if isinstance(problems, Chain):
        products, shelves = problems.products.columns["product"], problems.shelves.columns["shelf"]
        counts, shelf_counts = np.diff(problems.products.starts), np.diff(problems.shelves.starts)
    else:
        products = [name for problem in problems for name in problem.products]
        shelves = [name for problem in problems for name in problem.shelves]
        counts, shelf_counts = np.array([problem.units_per_facing.shape for problem in problems]).T
    return pl.Series(products, dtype=pl.String), counts, pl.Series(shelves, dtype=pl.String), shelf_counts
