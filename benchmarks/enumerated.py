"""Hold the proofs of `exact` against enumeration, and on larger problems against `milp`.

python -m benchmarks.enumerated [--problems 5000]
"""

import argparse
import logging
from collections import Counter
from typing import Any

import numpy as np

import shelfspace
from shelfspace import Floats, Ints, Problem
from shelfspace_generated import product_table

DISTRIBUTIONS = ("normal", "gamma", "poisson", "negative-binomial", "empirical", "forecast")
_MOST_PLANS = 300_000


class Drawn(shelfspace.Constraint):
    """A sum of random numbers of either sign, which depend on the product, its facings and its shelf."""

    name = "drawn"
    seed: int

    def usage(self, problem: Problem, products: Ints, facings: Ints, shelves: Ints) -> Floats:
        numbers = np.random.default_rng(self.seed).integers(-2, 5, (len(problem.products), 3, 8)) / 10
        return numbers[products, facings % 3, shelves] * np.minimum(facings, 4)

    def limits(self, problem: Problem) -> float:
        return self.seed % 7 * len(problem.products) / 20


def awkward(seed: int, *, larger: bool = False) -> Problem:
    """A generated problem with a random mixture of what makes proofs go wrong.

    Unless it is `larger`, it has few enough plans to try them all. A larger one has no substitution.
    """
    rng = np.random.default_rng(seed)
    shelf_count = int(rng.integers(1, 5))
    count = int(rng.integers(8, 17) if larger else rng.integers(2, (9, 7, 6, 6)[shelf_count - 1]))
    most = 7 if larger else int(_MOST_PLANS ** (1 / count) - 1) // shelf_count
    table = _products(rng, count, shelf_count, min(most, 12))
    room = table["width"].sum() * rng.choice([0.7, 1.2, 2.0, 3.5]) / shelf_count
    shelves = {"shelf": np.arange(shelf_count).astype(str), "width": np.full(shelf_count, np.round(room, 1))}
    extras = {
        "width": np.round(room * rng.uniform(0.5, 1.5, shelf_count)),
        "depth": rng.choice([30, 36, 48], shelf_count),
        "height": rng.choice([28, 40], shelf_count),
        "demand_factor": rng.choice([0.8, 1, 1.3], shelf_count),
    }
    shelves |= {"depth": np.full(shelf_count, 30)} | _some(rng, extras, 0.3)

    options: dict[str, Any] = {"demand": DISTRIBUTIONS[seed % len(DISTRIBUTIONS)]}
    if options["demand"] in ("empirical", "forecast"):
        days = np.arange("2024-01-01", "2024-03-01", dtype="datetime64[D]").astype(str)
        units = rng.poisson(table.pop("mean_daily_sales")[:, None] * rng.gamma(2, 0.5, (count, days.size)))
        options["sales"] = {"date": np.tile(days, count), "units": units.ravel()}
        options["sales"]["product"] = np.repeat(table["product"], days.size)
        del table["std_daily_sales"]
    if not larger and rng.random() < 0.6:
        options["substitution"] = rng.choice([0.1, 0.5, 1.0])
    if rng.random() < 0.4:
        rules = {"max_changes": int(rng.integers(count)), "change_cost": rng.choice([0.01, 0.5])}
        options |= _some(rng, rules, 0.5)
        options["constraints"] = [*_some(rng, {0: Drawn(seed=seed), 1: _share(rng)}, 0.4).values()]
    return shelfspace.read_problem(table, shelves=shelves, **options)


def _products(rng: np.random.Generator, count: int, shelf_count: int, most: int) -> dict[str, Any]:
    table = product_table(count, int(rng.integers(2**32)), sized=True)
    table |= {"max_facings": np.full(count, most), "brand": np.resize(["Own", "Other"], count)}
    table["current_facings"] = rng.integers(0, 3, count)
    table["mean_daily_sales"] = table["mean_daily_sales"] * rng.choice([0.1, 0.3, 1])
    extras = {
        "std_daily_sales": table["std_daily_sales"] * (rng.random(count) < 0.3),
        "width": rng.choice([4, 6, 10], count),
        "value": rng.choice([0.2, 1, 5], count),
        "min_facings": rng.integers(0, min(most, 2) + 1, count),
        "optional": rng.random(count) < 0.7,
        "space_elasticity": rng.choice([0, 0.17, 0.6], count),
        "current_shelf": rng.integers(shelf_count, size=count).astype(str),
    }
    table |= _some(rng, extras, 0.3)
    if rng.random() < 0.15:  # One product is nearly all of the sales.
        table["mean_daily_sales"][1:] *= rng.choice([1e-2, 1e-5, 1e-9])
    if rng.random() < 0.2:  # Ties: copies of two products.
        table |= {name: np.resize(column[:2], count) for name, column in table.items() if name != "product"}
    return table


def _share(rng: np.random.Generator) -> str:
    return f"share:column=brand,value=Own,least={rng.choice([0.1, 0.3])},most={rng.choice([0.4, 0.7])}"


def _some(rng: np.random.Generator, choices: dict[Any, Any], chance: float) -> dict[Any, Any]:
    return {name: value for name, value in choices.items() if rng.random() < chance}


def plans(problem: Problem) -> tuple[Ints, Ints, Floats]:
    """The facings, shelves and objective of every plan that fits and keeps the constraints, blocks aside."""
    facings = shelves = np.zeros((1, 0), np.int64)
    for product, is_required in enumerate(problem.required):
        limits = zip(problem.shelf_min_facings[product], problem.shelf_max_facings[product], strict=True)
        ways = [
            (count, shelf)
            for shelf, (low, high) in enumerate(limits)
            for count in range(max(low, 1), high + 1)
        ]
        columns = np.array(ways if is_required else [(0, 0), *ways], np.int64).reshape(-1, 2).T
        facings, shelves = (
            np.column_stack([before.repeat(column.size, axis=0), np.tile(column, len(before))])
            for before, column in zip((facings, shelves), columns, strict=True)
        )
        loads = (facings * (shelves == shelves[:, -1:])) @ problem.widths[: product + 1]
        fits = loads <= problem.shelf_widths[shelves[:, -1]]
        facings, shelves = facings[fits], shelves[fits]
    if not len(facings):
        return facings, shelves, np.zeros(0)
    kept = problem.keeps(facings, shelves)
    return facings[kept], shelves[kept], problem.objective(facings, shelves)[kept]


def optimum(problem: Problem) -> float | None:
    """The lowest objective among all plans, or None if there is no plan."""
    *_, objectives = plans(problem)
    return float(objectives.min()) if objectives.size else None


def verdict(problem: Problem, truth: float | None) -> str:
    """`optimal` or `infeasible` if `exact` proves what is true, and otherwise what it said instead."""
    result = shelfspace.solve(problem, "exact")
    if truth is None or result.objective is None:
        return "infeasible" if truth is None and result.status == "infeasible" else f"WRONG: {result}"
    margin = max(1e-9 * abs(truth), 1e-12 * abs(problem.empty_objective))
    if result.objective < truth - margin or (result.bound is not None and result.bound > truth + margin):
        return f"WRONG: {result.objective} with the bound {result.bound}, against {truth}"
    return "optimal" if result.status == "optimal" else f"unproven: {result.objective}, {result.bound}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.enumerated", description=__doc__)
    parser.add_argument("--problems", type=int, default=5000, help="one in ten is larger, and meets milp")
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    logging.disable(logging.WARNING)  # Notices about the generated sales.
    counts: Counter[tuple[str, str]] = Counter()
    for seed in range(given.first_seed, given.first_seed + given.problems):
        problem = awkward(seed, larger=(is_larger := seed // 6 % 10 == 9))
        peer = shelfspace.solve(problem, "milp:patience=5") if is_larger else None
        if peer and peer.status not in ("optimal", "infeasible"):
            said = "milp did not finish"
        elif (said := verdict(problem, peer.objective if peer else optimum(problem))) not in (
            "optimal",
            "infeasible",
        ):
            print(f"seed {seed}: {said}", flush=True)
        counts["milp" if peer else "enumeration", said.split(":")[0]] += 1
    for (check, said), count in sorted(counts.items()):
        print(f"against {check}: {count:,} {said}")
    raise SystemExit(any(said == "WRONG" for _, said in counts))


if __name__ == "__main__":
    main()
