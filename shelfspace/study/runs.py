"""A study's runs as a table, each with its gap."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import polars as pl

from shelfspace.study.entrant import Entrant
from shelfspace.study.facts import Facts
from shelfspace.study.reference import Reference, Trials, judge
from shelfspace.study.trial import Trial

#: The gaps whose time is taken, by the ending of their columns.
TARGETS = {"1_percent": 0.01, "0_1_percent": 0.001}
_SCHEMA = {
    "problem": pl.Int64,
    **dict.fromkeys(("store", "category", "solver"), pl.String),
    "seed": pl.Int64,
    **dict.fromkeys(("status", "message"), pl.String),
    **dict.fromkeys(("objective", "bound", "seconds", "reference"), pl.Float64),
    **dict.fromkeys(("reference_kind", "reference_solver"), pl.String),
    **dict.fromkeys(("gap", "absolute_gap"), pl.Float64),
    "is_optimal": pl.Boolean,
    **{f"seconds_to_{target}": pl.Float64 for target in TARGETS},
    "problem_id": pl.String,
}


@dataclass(frozen=True)
class Case:
    """One problem's runs, after each has been held against the others."""

    problem: Facts
    reference: Reference | None
    #: Those that are reported, by solver and seed, each as it stood at its time limit.
    runs: Sequence[tuple[Entrant, int, Trial]]

    @classmethod
    def of(cls, problem: Facts, trials: Trials, shown: Sequence[tuple[Entrant, int]]) -> Self:
        trials, reference = judge(problem, trials)
        runs = [(by, seed, trials[by, seed].within(by.time_limit)) for by, seed in shown]
        return cls(problem, reference, runs)


def run_table(cases: Mapping[int, Case]) -> pl.DataFrame:
    return pl.from_dicts(list(_rows(cases)), schema=_SCHEMA)


def _rows(cases: Mapping[int, Case]) -> Iterator[dict[str, object]]:
    for index, case in cases.items():
        problem, reference = case.problem, case.reference
        shared: dict[str, object] = {"problem": index, "store": problem.store, "category": problem.category}
        shared["problem_id"] = problem.problem_id
        if reference:
            shared |= {"reference": reference.value, "reference_kind": reference.kind}
            shared["reference_solver"] = reference.solver
        for by, seed, trial in case.runs:
            row = {
                name: getattr(trial, name) for name in ("status", "message", "objective", "bound", "seconds")
            }
            yield shared | row | {"solver": by.name, "seed": seed} | _gaps(problem, trial, reference)


def _gaps(problem: Facts, trial: Trial, reference: Reference | None) -> dict[str, object]:
    if reference is None or reference.is_own or trial.objective is None:
        return {"is_optimal": False}
    absolute = trial.objective - reference.value
    found: dict[str, object] = {
        "absolute_gap": absolute,
        "gap": absolute / abs(reference.value) if reference.has_ratio else None,
        "is_optimal": reference.kind == "optimal" and problem.is_optimal(trial.objective, reference.value),
    }
    path = trial.path()
    for target, gap in TARGETS.items():
        reached = path[path[:, 2] - reference.value <= gap * reference.scale, 0]
        found[f"seconds_to_{target}"] = float(reached[0]) if reached.size else None
    return found
