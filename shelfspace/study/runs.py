"""A study's runs as a table, each with its gap."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import polars as pl

from shelfspace.model.problem import Problem
from shelfspace.study.reference import Reference
from shelfspace.study.run_ledger import Entry, Ledger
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
}


def run_table(ledger: Ledger, entries: Iterable[Entry]) -> pl.DataFrame:
    return pl.from_dicts(list(_rows(ledger, entries)), schema=_SCHEMA)


def _rows(ledger: Ledger, entries: Iterable[Entry]) -> Iterator[dict[str, object]]:
    for index, of_problem in groupby(entries, key=lambda entry: entry.problem):
        problem, (trials, reference) = ledger.problems[index], ledger.judged(index)
        shared: dict[str, object] = {"problem": index, "store": problem.store, "category": problem.category}
        if reference:
            shared |= {"reference": reference.value, "reference_kind": reference.kind}
            shared["reference_solver"] = reference.solver
        for _, candidate, seed in of_problem:
            trial = trials[candidate, seed].within(candidate.time_limit)
            row = {
                name: getattr(trial, name) for name in ("status", "message", "objective", "bound", "seconds")
            }
            yield shared | row | {"solver": candidate.name, "seed": seed} | _gaps(problem, trial, reference)


def _gaps(problem: Problem, trial: Trial, reference: Reference | None) -> dict[str, object]:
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
