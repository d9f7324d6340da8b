"""Run problems × solvers × seeds, and measure each run's gap."""

import logging
from typing import Unpack

import polars as pl

from shelfspace.study.candidates import Solvers
from shelfspace.study.comparison import Comparison
from shelfspace.study.opening import open_study
from shelfspace.study.problem_sets import Problems
from shelfspace.study.run_ledger import Entry, Ledger
from shelfspace.study.runs import run_table
from shelfspace.study.settings import DEFAULT_TIME_LIMIT, StudyOptions

_log = logging.getLogger("shelfspace")


def compare(problems: Problems, solvers: Solvers = None, **options: Unpack[StudyOptions]) -> pl.DataFrame:
    """Run each solver on each problem with each seed, and return a row for each run, with its gap.

    `problems` may also name a problem source or a TOML study file. `solvers` defaults to all available,
    and a SPEC may hold a grid, as in `sa-linear:t0=0.05|0.1`. The options are:

    - `seeds` (10): how many; a deterministic solver runs once.
    - `iterations` or `seconds`: the budget of each solver that takes one.
    - `time_limit` (60): the seconds after which a run is stopped.
    - `reference` ("milp", or None) and `reference_time_limit` (20): what proves the optimum.
    - `out`: a folder that keeps the runs for reuse, and gets report.html.
    - `jobs`, `cluster` and `plugins`: as for `solve_all`.
    """
    return run_comparison(open_study(problems, solvers, options)).runs


def run_comparison(ledger: Ledger) -> Comparison:
    indices, seeds = range(len(ledger.problems)), range(ledger.settings.seeds)
    entries = [
        Entry(index, by, seed) for index in indices for by in ledger.candidates for seed in by.seeds(seeds)
    ]
    with ledger:
        ledger.run(entries, "Comparing")
        ledger.run_references(indices)
        comparison = Comparison(ledger, run_table(ledger, entries))
        _warn(comparison)
        if ledger.store:
            from shelfspace.study.report.page import write_comparison

            write_comparison(ledger.store, comparison)
    return comparison


def _warn(comparison: Comparison) -> None:
    ledger = comparison.ledger
    if ledger.settings.seconds is None and ledger.settings.time_limit is None:
        stopped = comparison.runs.filter(pl.col("seconds") >= 0.95 * DEFAULT_TIME_LIMIT)["solver"]
        if names := ", ".join(stopped.unique().sort()):
            _log.warning("%s ran into the default limit of %g s: set --time-limit", names, DEFAULT_TIME_LIMIT)
    if referee := ledger.referee:
        trials = [ledger.judged(index)[0].get((referee, 0)) for index in range(len(ledger.problems))]
        failed = [
            trial for trial in trials if trial and trial.objective is None and trial.status != "infeasible"
        ]
        if failed:
            counts = referee.name, len(failed), len(trials)
            _log.warning(
                "The reference solver %s has no plan for %d of %d problems: %s", *counts, failed[0].message
            )
