"""`lagrange` in 1 s against the plain MILP in 30 s, on the Aalto sets and variations of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy import optimize, sparse

import shelfspace


def plain_milp(problem: shelfspace.Problem) -> tuple[float, float]:
    """Objective and bound of SciPy's HiGHS, given a binary for each product, shelf and number of facings."""
    table = problem.cost_table
    products, facings, shelves = table.entries()
    columns = np.flatnonzero((facings > 0) | (shelves == 0))
    products, facings, shelves, order = (
        products[columns],
        facings[columns],
        shelves[columns],
        np.arange(columns.size),
    )
    once = sparse.csr_array((np.ones(columns.size), (products, order)))
    load = sparse.csr_array((facings * problem.widths[products], (shelves, order)))
    found = optimize.milp(
        table.costs[columns],
        constraints=[(once, 1, 1), (load, 0, problem.shelf_widths)],
        integrality=1,
        bounds=(0, 1),
        options={"time_limit": 30, "mip_rel_gap": 0},
    )
    return float(problem.objective(facings[found.x > 0.5], shelves[found.x > 0.5])), found.mip_dual_bound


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
            (f"{folder.name}, {how}", varied, plain_milp(varied)[0]) for how, varied in _variations(folder)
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
