"""Run problems × solvers × seeds, and measure each run's gap."""

import logging
from typing import Unpack

import polars as pl

from shelfspace.errors import InputError
from shelfspace.study.candidates import Solvers
from shelfspace.study.comparison import Comparison
from shelfspace.study.opening import open_study
from shelfspace.study.problem_sets import Problems
from shelfspace.study.run_ledger import Entry, Ledger
from shelfspace.study.settings import StudyOptions

_log = logging.getLogger("shelfspace")


def compare(problems: Problems, solvers: Solvers = None, **options: Unpack[StudyOptions]) -> pl.DataFrame:
    """Run each solver on each problem with each seed, and return a row for each run, with its gap.

    `problems` may also name a problem source or a TOML study file. `solvers` defaults to all available,
    and a SPEC may hold a grid, as in `sa-linear:t0=0.05|0.1`. The options are:

    - `seeds` (10): how many; a deterministic solver runs once.
    - `iterations` or `seconds`: the budget of each solver that takes one.
    - `time_limit` (60, or 10 if no solver is named): the seconds after which a run is stopped.
    - `reference` ("auto", or None) and `reference_time_limit` (20): what proves the optimum.
    - `out`: a folder that keeps the runs for reuse, and gets report.html.
    - `jobs`, `cluster` and `plugins`: as for `solve_all`.
    """
    ledger = open_study(problems, solvers, options)
    comparison = run_comparison(ledger)
    ledger.check_report()
    return comparison.runs


def run_comparison(ledger: Ledger) -> Comparison:
    for space in ledger.spaces:
        raise InputError(
            f'solver "{space.text}": a range is for tune or select. To compare, list values with |'
        )
    indices, seeds = range(len(ledger.problems)), range(ledger.settings.seeds)
    entries = [
        Entry(index, by, seed) for index in indices for by in ledger.candidates for seed in by.seeds(seeds)
    ]
    with ledger:
        ledger.run_with_references(entries, "Comparing")
        comparison = ledger.comparison(entries)
        _warn(ledger, comparison)
        if ledger.store:
            from shelfspace.study.report.page import write_comparison

            write_comparison(ledger, comparison)
    return comparison


def _warn(ledger: Ledger, comparison: Comparison) -> None:
    limit = ledger.settings.limit
    if ledger.settings.seconds is None and ledger.settings.time_limit is None:
        stopped = comparison.runs.filter(pl.col("seconds") >= 0.95 * limit)["solver"]
        if names := ", ".join(stopped.unique().sort()):
            _log.warning("%s ran into the default limit of %g s: set --time-limit", names, limit)
    failures: dict[str, list[str | None]] = {}
    for index in range(len(ledger.problems)):
        for (by, _), trial in ledger.judged(index)[0].items():
            if by not in ledger.candidates and trial.objective is None and trial.status != "infeasible":
                failures.setdefault(by.name, []).append(trial.message)
    for name, messages in failures.items():
        counts = name, len(messages), len(ledger.problems)
        _log.warning("The reference solver %s has no plan for %d of %d problems: %s", *counts, messages[0])
