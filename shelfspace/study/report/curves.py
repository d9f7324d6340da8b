"""The curves of a comparison's report."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import polars as pl

from shelfspace.model.arrays import Floats
from shelfspace.reports.charts import Curve
from shelfspace.study.comparison import Comparison

SECONDS, ITERATIONS = 0, 1
#: Convergence is drawn from at most this many problems, evenly spaced.
MOST_PROBLEMS = 200
_POINTS = 48


def convergence(comparison: Comparison, along: int, *, relative: bool) -> Iterator[Curve]:
    """For each seed, the median over problems of the best gap so far; then the seeds' median and range."""
    cases = list(comparison.cases.values())
    paths: dict[str, dict[int, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for index in np.unique(np.linspace(0, len(cases) - 1, MOST_PROBLEMS).round().astype(int)).tolist():
        reference = cases[index].reference
        if not reference or reference.is_own or (relative and not reference.has_ratio):
            continue
        for by, seed, trial in cases[index].runs:
            path = trial.path()
            if (path := path[np.isfinite(path[:, along])]).size:
                gaps = (path[:, 2] - reference.value) / (reference.scale if relative else 1)
                steps = np.maximum(np.maximum.accumulate(path[:, along]), 1 if along == ITERATIONS else 1e-6)
                paths[by.name][seed].append(np.array([steps, gaps]))
    for name in _ranked(comparison):
        if name in paths:
            yield _spread(name, list(paths[name].values()))


def _spread(name: str, by_seed: list[list[Floats]]) -> Curve:
    paths = [path for of_seed in by_seed for path in of_seed]
    grid = np.geomspace(min(path[0, 0] for path in paths), max(path[0, -1] for path in paths), _POINTS)

    def so_far(path: Floats) -> Floats:
        return np.r_[np.inf, path[1]][np.searchsorted(path[0], grid * (1 + 1e-12), side="right")]

    medians = np.array([np.median([so_far(path) for path in of_seed], axis=0) for of_seed in by_seed])
    highest = np.where(np.isfinite(medians), medians, -np.inf).max(axis=0)
    return Curve(name, grid, np.median(medians, axis=0), medians.min(axis=0), highest)


def gap_profile(comparison: Comparison, floor: float) -> Iterator[Curve]:
    """The share of runs that end within each gap. A run without a plan is within none."""
    runs = comparison.runs.filter(pl.col("reference").is_not_null())
    runs = runs.filter(pl.col("gap").is_not_null() | pl.col("objective").is_null())
    if runs["gap"].null_count() < runs.height:
        yield from _profiles(comparison, runs, "gap", floor)


def time_profile(comparison: Comparison) -> Iterator[Curve]:
    """Dolan and Moré's profile: the share of runs that reach 1% within a factor of the fastest solver."""
    seconds = pl.col("seconds_to_1_percent").clip(1e-6)
    runs = comparison.runs.filter(pl.col("absolute_gap").is_not_null().any().over("problem"))
    runs = runs.with_columns(factor=seconds / seconds.min().over("problem"))
    if runs["factor"].null_count() < runs.height:
        yield from _profiles(comparison, runs, "factor", 1.0)


def _profiles(comparison: Comparison, runs: pl.DataFrame, column: str, least: float) -> Iterator[Curve]:
    most = max(float(np.nanmax(runs[column].to_numpy())), 10 * least)
    grid = np.geomspace(least, 10 ** np.ceil(np.log10(most)), 2 * _POINTS)
    for name in _ranked(comparison):
        if (values := np.sort(runs.filter(solver=name)[column].to_numpy())).size:
            yield Curve(name, grid, np.searchsorted(values, grid, side="right") / values.size)


def traces(comparison: Comparison) -> tuple[str, dict[str, list[Curve]]]:
    """What the solvers recorded with their first seed, on the first problem on which most did so."""
    cases = list(comparison.cases.values())[:MOST_PROBLEMS]
    recorded = [{by.name: trial.diagnostics for by, seed, trial in case.runs if seed == 0} for case in cases]
    index = max(range(len(recorded)), key=lambda index: sum(map(bool, recorded[index].values())))
    curves: dict[str, list[Curve]] = {}
    for name in _ranked(comparison):
        for quantity, points in recorded[index].get(name, {}).items():
            curves.setdefault(quantity, []).append(Curve(name, np.maximum(points[:, 0], 1), points[:, 1]))
    return cases[index].problem.label, curves


def _ranked(comparison: Comparison) -> list[str]:
    return [row["solver"] for row in comparison.summary.rows]
