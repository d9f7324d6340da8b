"""`lagrange` in 1 s against the plain MILP in 30 s, on the Aalto sets and variations of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import shelfspace
from benchmarks.races.plain_model import by_highs


def _variations(folder: Path) -> Iterator[tuple[str, shelfspace.Problem]]:
    products, shelves = (pl.read_csv(folder / name) for name in ("products.csv", "shelves.csv"))
    rng = np.random.default_rng(0)
    shaken = products.with_columns(
        pl.col("mean_daily_sales") * rng.lognormal(0, 0.3, products.height),
        (pl.col("width") * rng.uniform(0.9, 1.1, products.height)).round(),
    )
    narrower = shelves.with_columns((pl.col("width") * 0.7).round())
    yield "sales and widths shaken", shelfspace.read_problem(shaken, shelves=shelves)
    yield "shelves 30% narrower", shelfspace.read_problem(products, shelves=narrower)


def measure(data: Path) -> dict[str, Any]:
    cases = []
    for row in pl.read_csv(data / "reference.csv").filter(kind="best_known").iter_rows(named=True):
        folder = (data / row["products"]).parent
        problem = shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv")
        cases.append((folder.name, problem, row["objective"]))
        cases += [
            (f"{folder.name}, {how}", varied, by_highs(varied, 30).objective)
            for how, varied in _variations(folder)
        ]
    rows = []
    for name, problem, peer in cases:
        results = [
            shelfspace.solve(problem, "lagrange:iterations=none", seed=seed, time_limit=1)
            for seed in range(5)
        ]
        worst = max(results, key=lambda result: result.objective or np.inf)
        rows.append((name, worst.objective, peer, worst.bound, max(result.seconds for result in results)))
    return {"shelves": rows}
