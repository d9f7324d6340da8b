"""A study's runs summed up for each solver, best first."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, cast, get_args

import numpy as np
import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.model.arrays import Flags, Floats
from shelfspace.study.runs import TARGETS
from shelfspace.study.statistics import PairedTest, intervals, paired_tests


class SummaryRow(TypedDict):
    """One solver's figures, as in the JSON. A figure is None where no run gives one."""

    solver: str
    rank: int
    runs: int
    failed: int
    unsupported: int
    without_ratio: int
    mean_gap: float | None
    mean_gap_low: float | None
    mean_gap_high: float | None
    median_gap: float | None
    worst_gap: float | None
    mean_absolute_gap: float | None
    share_optimal: float | None
    mean_seconds: float | None
    share_within_1_percent: float | None
    seconds_to_1_percent: float | None
    share_within_0_1_percent: float | None
    seconds_to_0_1_percent: float | None
    p_value: float | None
    versus_best: str | None
    without_gap: int


_SCHEMA = {name: (get_args(kind) or [kind])[0] for name, kind in SummaryRow.__annotations__.items()}


@dataclass(frozen=True)
class Summary:
    rows: list[SummaryRow]
    tests: list[PairedTest]


def summarize(runs: pl.DataFrame, by: Literal["category", "store"] | None = None) -> pl.DataFrame:
    """Sum up the runs from `compare` for each solver, overall or within each category or store.

    Solvers are ranked by their share of runs without a plan, then by their mean absolute gap.
    """
    if by is None:
        return pl.from_dicts(summary(runs).rows, schema=_SCHEMA)
    if by not in ("category", "store"):
        raise InputError(unknown_name("grouping", str(by), ("category", "store")))
    groups = runs.partition_by(by, as_dict=True)
    rows = [{by: name, **row} for (name,), group in groups.items() for row in summary(group).rows]
    return pl.from_dicts(rows, schema={by: pl.String, **_SCHEMA})


def summary(runs: pl.DataFrame) -> Summary:
    if runs.is_empty():
        return Summary([], [])
    # In an order of their own, so that the order of the input changes no figure.
    runs = runs.sort("store", "category", "reference", "problem", "seed")
    column = {name: runs[name].to_numpy() for name in runs.columns if name != "message"}
    solvers = runs["solver"].unique().sort().to_list()
    column["solver"] = runs["solver"].rank("dense").to_numpy() - 1
    column["problem"] = runs["problem"].rle_id().to_numpy()
    column["has_plan"] = np.isin(column["status"], ("optimal", "feasible"))
    column["seed"] = runs["seed"].rank("dense").to_numpy() - 1
    rows = [
        {"solver": name} | _figures({key: values[mine] for key, values in column.items()})
        for number, name in enumerate(solvers)
        for mine in [column["solver"] == number]
    ]
    losses, noise = _losses(column)
    ran_once = np.array([not column["seed"][column["solver"] == k].any() for k in range(len(solvers))])

    def cube(values: Floats) -> Floats:
        """Values by solver, problem and seed. One run stands for all seeds."""
        place = column["solver"], column["problem"], column["seed"]
        filled = np.full([int(axis.max()) + 1 for axis in place], np.nan)
        filled[place] = values
        filled[ran_once] = filled[ran_once, :, :1]
        return filled

    for row, (low, high) in zip(rows, intervals(cube(column["gap"])), strict=True):
        row |= {"mean_gap_low": _number(low), "mean_gap_high": _number(high)}
    by_problem = cube(np.where(np.isfinite(column["absolute_gap"]), losses, np.nan))
    standings = [_standing(row, by_problem[k], noise) for k, row in enumerate(rows)]
    order = sorted(range(len(rows)), key=standings.__getitem__)
    tests = paired_tests([solvers[k] for k in order], cube(losses)[order], noise, ran_once[order])
    for k in order:
        rows[k]["rank"] = 1 + sum(other < standings[k] for other in standings)
    rows[order[0]] |= {"p_value": None, "versus_best": None}
    for k, test in zip(order[1:], tests, strict=False):
        verdict = {"better": "worse", "worse": "better"}.get(test.verdict, test.verdict)
        has_plans = rows[k]["mean_absolute_gap"] is not None
        rows[k] |= {"p_value": test.p_value, "versus_best": verdict if has_plans else None}
    return Summary([cast(SummaryRow, {name: rows[k][name] for name in _SCHEMA}) for k in order], tests)


def _figures(column: dict[str, Any]) -> dict[str, Any]:
    """One solver's figures. A problem that has no plan at all is nobody's failure."""
    counted, planned = column["status"] != "infeasible", column["has_plan"]
    measured = np.isfinite(column["absolute_gap"])
    gaps, unsupported = column["gap"][np.isfinite(column["gap"])], column["status"] == "unsupported"
    is_proven = column["reference_kind"] == "optimal"
    figures = {
        "runs": counted.size,
        "failed": int((counted & ~planned & ~unsupported).sum()),
        "unsupported": int(unsupported.sum()),
        "without_ratio": int(measured.sum()) - gaps.size,
        "without_gap": int((planned & ~measured).sum()),
        "mean_gap": _mean(gaps),
        "median_gap": float(np.median(gaps)) if gaps.size else None,
        "worst_gap": float(gaps.max()) if gaps.size else None,
        "mean_absolute_gap": _mean(column["absolute_gap"][measured]),
        "share_optimal": _mean(column["is_optimal"][counted]) if is_proven.any() else None,
        "mean_seconds": _mean(column["seconds"][counted & ~unsupported]),
    }
    for target in TARGETS:
        seconds = column[f"seconds_to_{target}"][counted & (measured | ~planned)]
        figures[f"share_within_{target}"] = _mean(np.isfinite(seconds))
        # The time by which half of the runs are there; NaN, for never, sorts last.
        figures[f"seconds_to_{target}"] = (
            _number(np.sort(seconds)[(seconds.size - 1) // 2]) if seconds.size else None
        )
    return figures | {"share_failed": _mean(~planned[counted]) or 0.0}


def _losses(column: dict[str, Any]) -> tuple[Floats, Floats]:
    """Absolute gaps with a failure worse than any plan, and the difference that is none on each problem."""
    gaps = np.where(column["is_optimal"], 0.0, column["absolute_gap"])
    gaps[column["has_plan"] & np.isnan(gaps)] = 0  # It is the only solver with a plan.
    failure = 2 * (column["seed"].max() + 1.0) * (np.nanmax(np.abs(gaps), initial=0) + 1)
    losses = np.where(np.isnan(gaps), np.where(column["status"] == "infeasible", np.nan, failure), gaps)
    noise = np.zeros(column["problem"].max() + 1)
    noise[column["problem"]] = 1e-9 * np.abs(np.nan_to_num(column["reference"]))
    return losses, noise


def _standing(row: dict[str, Any], losses: Floats, noise: Floats) -> tuple[float, float]:
    """Lower is better. Rounding lets solvers that differ by less than the noise share a rank."""
    if not np.isfinite(losses).any():
        return row["share_failed"], math.inf
    return row["share_failed"], round(float(np.nanmean(losses)) / max(float(noise.mean()), 1e-18))


def _mean(values: Floats | Flags) -> float | None:
    return math.fsum(values.tolist()) / values.size if values.size else None


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
