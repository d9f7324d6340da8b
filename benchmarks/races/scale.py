"""Whole commands, file to file, on generated chains, large categories and long sales histories."""

import tempfile
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import polars as pl

import shelfspace
from benchmarks.races.timing import SHELFSPACE, Race, Usage, check_equal, process, timed
from shelfspace_generated import product_table

_PRODUCTS, _CATEGORIES = 50, 200


def measure(data: Path) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _chain(folder, 200, "parquet")  # Compiles, if need be.
        chains = {"parquet": {count: _chain(folder, count, "parquet") for count in (2_000, 200_000, 20_000)}}
        per_category = chains["parquet"][20_000].seconds / 20_000
        race = Race.of([(per_category, seconds) for seconds in _milp_on_each(folder)])
        chains["csv"] = {count: _chain(folder, count, "csv") for count in (2_000, 20_000, 200_000)}
        return {
            "chain": race,
            "chains": chains,
            # On one shelf lagrange is exact, but takes no stacks.
            "one_by_one": _chain(folder, 20_000, "parquet", "--solver", "lagrange").seconds / 20_000,
            "category": {count: _chain(folder, 1, "parquet", size=count) for count in (10_000, 100_000)},
            "estimate": {rows: _estimate(folder, rows) for rows in (5_000_000, 50_000_000)},
        }


def _typical(*command: object) -> Usage:
    """The median of three runs, or one run of a long command."""
    first = process(SHELFSPACE, *command)
    runs = [first] if first.seconds > 15 else [first, *(process(SHELFSPACE, *command) for _ in range(2))]
    return Usage(median(run.seconds for run in runs), median(run.memory for run in runs), first.output)


def _chain(folder: Path, count: int, ending: str, *flags: object, size: int = _PRODUCTS) -> Usage:
    number = pl.int_range(pl.len()) // size
    columns = {name: column for name, column in product_table(count * size).items() if name != "product"}
    products = pl.DataFrame(columns).with_columns(
        store=pl.format("S{}", number // _CATEGORIES),
        category=pl.format("C{}", number % _CATEGORIES),
        product=pl.format("P{}", pl.int_range(pl.len()) % (size * _CATEGORIES)),
    )
    one_cycle = pl.col("width") * pl.col("mean_daily_sales") * pl.col("days_to_delivery")
    shelves = products.group_by("store", "category", maintain_order=True).agg(one_cycle.sum().round(1))
    for name, table in (("products", products), ("shelves", shelves)):
        getattr(table, f"write_{ending}")(folder / f"{name}.{ending}")
    del products, columns
    files = (
        folder / f"products.{ending}",
        "--shelves",
        folder / f"shelves.{ending}",
        "-o",
        folder / "plan.parquet",
    )
    usage = _typical("solve", *files, *flags)
    if f"{count:,} optimal" not in usage.output:
        raise RuntimeError(f"not every problem was solved: {usage.output}")
    return usage


def _milp_on_each(folder: Path) -> list[float]:
    """Seconds for a sample of the last chain's categories, whose answers must be those in its plan."""
    problems = shelfspace.read_problems(folder / "products.parquet", shelves=folder / "shelves.parquet")
    planned = (
        pl.read_parquet(folder / "plan.parquet")["lost_sales"].to_numpy().reshape(-1, _PRODUCTS).sum(axis=1)
    )
    shelfspace.solve(problems[0], "milp")
    times = []
    for index in range(0, len(problems), len(problems) // 200):
        seconds, result = timed(partial(shelfspace.solve, problems[index], "milp"))
        check_equal(planned[index], result.objective or 0, 1e-9)
        times.append(seconds)
    return times


def _estimate(folder: Path, rows: int) -> Usage:
    """A year of daily sales of 500 products, in as many stores as it takes."""
    series, day = pl.int_range(rows) // 365, pl.int_range(rows) % 365
    pl.select(
        date=pl.lit(date(2025, 1, 1)) + pl.duration(days=day),
        store=pl.format("S{}", series // 500),
        product=pl.format("P{}", series % 500),
        units=np.random.default_rng(0).poisson(3, rows),
    ).write_parquet(folder / "sales.parquet")
    return _typical("estimate", folder / "sales.parquet", "-o", folder / "demand.parquet")
