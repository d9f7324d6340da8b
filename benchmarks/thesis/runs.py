"""Running the set-ups: the final objective of many runs, and the traces of a few."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from types import SimpleNamespace
from typing import cast

import numpy as np
import polars as pl

import shelfspace
from benchmarks.thesis.cases import CHOSEN, K_MAX, SETUPS, Case
from shelfspace.extending.registry import load_registry
from shelfspace_annealing import ThesisAnnealing
from shelfspace_annealing.thesis import driver


def run_all(cases: list[Case], seeds: int) -> pl.DataFrame:
    """A row for each run, with the case's optimum and the gap to it."""
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        runs = pl.concat(pool.map(partial(run_case, seeds=seeds), cases))
    excess = pl.col("objective") - pl.col("optimum")
    return runs.with_columns(gap=excess / pl.col("optimum"), absolute_gap=excess)


def run_case(case: Case, seeds: int) -> pl.DataFrame:
    optimum = shelfspace.solve(case.problem, "exact")
    if optimum.status != "optimal":
        raise RuntimeError(f"no optimum to measure against: {optimum}")
    rows = []
    for setup, k_max, keep in _budgets(case):
        options = ":" if setup == "anneal" else f",keep={keep},"
        solver = load_registry().spec(f"{setup}{options}iterations={k_max}").solver
        solver.warm_up()
        for seed in range(seeds):
            began = time.process_time()
            result = shelfspace.solve(case.problem, solver, seed=seed)
            if result.objective is None:
                raise RuntimeError(f"a run failed: {result}")
            rows.append((setup, k_max, keep, seed, result.objective, time.process_time() - began))
    runs = pl.DataFrame(rows, ["setup", "k_max", "keep", "seed", "objective", "seconds"], orient="row")
    return runs.with_columns(
        family=pl.lit(case.family),
        space=pl.lit(case.space),
        products=len(case.problem.products),
        optimum=optimum.objective,
    )


def _budgets(case: Case) -> Iterator[tuple[str, int, str]]:
    if case.family == "thesis":
        yield from product(SETUPS, K_MAX, ("last", "best"))
    else:
        yield from product(SETUPS, K_MAX[-1:], ["last"])
        yield from product(CHOSEN, K_MAX[-1:], ["best"])
    yield "anneal", K_MAX[-1], "best"


def trace(case: Case, setup: str, k_max: int, every: int) -> pl.DataFrame:
    """Temperature, acceptance and step of the first seed's run, more densely than a study records them."""
    points: list[dict[str, float]] = []
    run = SimpleNamespace(
        rng=np.random.default_rng(0),
        time_left=math.inf,
        report=lambda *_, **__: None,
        record=lambda k, **values: points.append({"k": k} | values),
    )
    solver = cast(ThesisAnnealing, load_registry().spec(setup).solver)
    stops = [(stop, k_max, True) for stop in range(every, k_max + 1, every)]
    driver.walk_through(stops, solver._variant(), case.problem, cast(shelfspace.Run, run))
    return pl.DataFrame(points)
