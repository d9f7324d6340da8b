"""Whole commands, file to file, on generated chains, large categories and long sales histories."""

import argparse
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import polars as pl
import psutil

import shelfspace
from benchmarks.races.timing import SHELFSPACE, Race, Usage, check_equal, process, timed
from shelfspace_generated import product_table

_PRODUCTS, _CATEGORIES, _DAYS = 50, 200, 160


def measure(data: Path) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _chain(folder, 200, "parquet")  # Compiles, if need be.
        chains = {"parquet": {count: _chain(folder, count, "parquet") for count in (2_000, 200_000, 20_000)}}
        race = _against_milp(folder, chains["parquet"][20_000])
        chains["csv"] = {count: _chain(folder, count, "csv") for count in (2_000, 20_000, 200_000)}
        return {
            "chain": race,
            "chains": chains,
            "real_demand": real_demand(folder),
            # On one shelf lagrange is exact, but takes no stacks.
            "one_by_one": _chain(folder, 20_000, "parquet", "--solver", "lagrange").seconds / 20_000,
            "category": {count: _chain(folder, 1, "parquet", size=count) for count in (10_000, 100_000)},
            "estimate": {rows: _estimate(folder, rows) for rows in (5_000_000, 50_000_000)},
            "long_chains": {
                (rows, ending): long_chain(folder, rows, ending, mixed=ending == "csv")
                for rows, ending in ((10_000_000, "parquet"), (10_000_000, "csv"), (75_000_000, "parquet"))
            },
        }


def _typical(*command: object) -> Usage:
    """The median of three runs, or one run of a long command."""
    first = process(SHELFSPACE, *command)
    runs = [first] if first.seconds > 15 else [first, *(process(SHELFSPACE, *command) for _ in range(2))]
    return Usage(median(run.seconds for run in runs), median(run.memory for run in runs), first.output)


def _products(count: int, size: int = _PRODUCTS, first: int = 0) -> pl.DataFrame:
    """Of `count` categories, from the category `first` on."""
    row = pl.int_range(first * size, (first + count) * size)
    table = product_table(count * size, seed=first)
    return pl.DataFrame({name: column for name, column in table.items() if name != "product"}).with_columns(
        store=pl.format("S{}", row // size // _CATEGORIES),
        category=pl.format("C{}", row // size % _CATEGORIES),
        product=pl.format("P{}", row % (size * _CATEGORIES)),
    )


def _files(
    folder: Path, count: int, ending: str, size: int = _PRODUCTS, *, mixed: bool = False
) -> list[object]:
    """Write a chain, and return the arguments that solve it. If `mixed`, its rows are in random order."""
    products = pl.concat(_products(min(count - at, 100_000), size, at) for at in range(0, count, 100_000))
    one_cycle = pl.col("width") * pl.col("mean_daily_sales") * pl.col("days_to_delivery")
    shelves = products.group_by("store", "category", maintain_order=True).agg(one_cycle.sum().round(1))
    products = products.sample(fraction=1, shuffle=True, seed=0) if mixed else products
    paths = [folder / f"{name}.{ending}" for name in ("products", "shelves")]
    for path, table in zip(paths, (products, shelves), strict=True):
        getattr(table, f"write_{ending}")(path)
    return ["solve", paths[0], "--shelves", paths[1]]


def _chain(folder: Path, count: int, ending: str, *flags: object, size: int = _PRODUCTS) -> Usage:
    return _all_proven(
        _typical(*_files(folder, count, ending, size), "-o", folder / "plan.parquet", *flags), count
    )


def _proven(usage: Usage) -> int:
    found = re.search(r"products: .*?([0-9,]+) optimal", usage.output)
    return int(found[1].replace(",", "")) if found else 0


def _all_proven(usage: Usage, count: int) -> Usage:
    if _proven(usage) != count:
        raise RuntimeError(f"not every problem was solved: {usage.output}")
    return usage


def real_demand(folder: Path, count: int = 1_000) -> dict[str, tuple[float, float, int]]:
    """Seconds, their ratio to those of the same chain from its means, and the plans that are proven."""
    solve = [*_files(folder, count, "parquet"), "-o", folder / "plan.parquet"]
    _write_sales(folder, _products(count))
    jobs: dict[str, list[object]] = {
        "means": [],
        "sales": ["--sales", folder / "sales.parquet"],
        "sales_csv": ["--sales", folder / "sales.csv"],
        "substitution": ["--substitution", 0.4],
        "both": ["--sales", folder / "sales.parquet", "--substitution", 0.4],
    }
    # In turns, so that a change in the machine's pace touches all alike. The first turn compiles.
    turns = [[process(SHELFSPACE, *solve, *flags) for flags in jobs.values()] for _ in range(6)][1:]
    seconds = np.median([[run.seconds for run in turn] for turn in turns], axis=0).tolist()
    return {
        job: (seconds[at], seconds[at] / seconds[0], _proven(turns[0][at])) for at, job in enumerate(jobs)
    }


def _write_sales(folder: Path, products: pl.DataFrame) -> None:
    """Negative binomial days with each product's mean, and about its deviation."""
    mean, std = (products[name].to_numpy()[:, None] for name in ("mean_daily_sales", "std_daily_sales"))
    chance = np.minimum(mean / std**2, 0.99)
    units = np.random.default_rng(0).negative_binomial(
        mean * chance / (1 - chance), chance, (mean.size, _DAYS)
    )
    sales = products["store", "product"][np.arange(mean.size).repeat(_DAYS)].with_columns(
        date=pl.lit(date(2025, 1, 1)) + pl.duration(days=pl.int_range(pl.len()) % _DAYS), units=units.ravel()
    )
    sales.write_parquet(folder / "sales.parquet")
    sales.write_csv(folder / "sales.csv")


def long_chain(folder: Path, rows: int, ending: str = "parquet", *, mixed: bool = False) -> Usage:
    """Read and written in the format of `ending`. The memory is that of all its processes together."""
    count = rows // _PRODUCTS
    solve = _files(folder, count, ending, mixed=mixed)
    with ThreadPoolExecutor(1) as pool:
        running, most = pool.submit(process, SHELFSPACE, *solve, "-o", folder / f"plan.{ending}"), 0
        while not wait([running], 0.1).done:
            with suppress(psutil.NoSuchProcess):
                most = max(most, sum(one.memory_info().rss for one in psutil.Process().children(True)))
    usage = _all_proven(running.result(), count)
    return usage._replace(memory=max(usage.memory, most))


def _against_milp(folder: Path, ours: Usage) -> Race:
    """On a sample of the last chain's categories, whose answers must be those in its plan."""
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
    return Race.of([(ours.seconds / len(problems), seconds) for seconds in times])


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


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.races.scale", description=__doc__)
    parser.add_argument("race", choices=["chain", "demand", "memory"])
    parser.add_argument("--rows", type=int, default=10_000_000, help="for memory")
    parser.add_argument("--csv", action="store_true", help="for memory: read and write CSV")
    parser.add_argument("--mixed", action="store_true", help="for memory: rows in random order")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if asked.race == "chain":
            print(_against_milp(folder, _chain(folder, 20_000, "parquet")))
        elif asked.race == "demand":
            for job, (seconds, ratio, proven) in real_demand(folder).items():
                print(f"{job:13} {seconds:6.2f} s {ratio:5.2f}x {proven:6,} proven")
        else:
            usage = long_chain(folder, asked.rows, "csv" if asked.csv else "parquet", mixed=asked.mixed)
            print(f"{asked.rows:,} rows: {usage.seconds:.1f} s, {usage.memory / 1e6:,.0f} MB")


if __name__ == "__main__":
    main()
