"""Plan on the past, replay the weeks that follow, and roll forward."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
import polars as pl

from shelfspace.backtest.replay import Replay
from shelfspace.backtest.result import Backtest
from shelfspace.backtest.schedule import Schedule, schedule
from shelfspace.backtest.scores import BASELINE, FIGURES
from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.registry import Plugin, SolverLike, load_registry
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec
from shelfspace.model.arrays import Flags, Floats
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.history import History
from shelfspace.model.problem import Problem
from shelfspace.options.declaring import showing_keywords
from shelfspace.options.problems import ProblemOptions
from shelfspace.progress import tracked
from shelfspace.reading.building import build_chain
from shelfspace.reading.problems import distribution_named, layout_of, with_sales
from shelfspace.running.outcome import Job, Outcome
from shelfspace.sales.fitting import DEFAULT_WITH_SALES, fit
from shelfspace.sales.matching import Matches, match, names
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.solving import check_run_settings, observed_runner
from shelfspace.tables import Layout, Source

_SCHEMA = {
    "store": pl.String, "category": pl.String, "start": pl.Date, "solver": pl.String, "demand": pl.String,
    "status": pl.String, "message": pl.String, **dict.fromkeys(FIGURES, pl.Float64),
}  # fmt: skip
_Item = TypeVar("_Item")
_log = logging.getLogger("shelfspace")


@showing_keywords(ProblemOptions, without=["demand"])
def backtest(
    products: Source,
    *,
    sales: Source,
    solvers: Sequence[SolverLike] | str = (DEFAULT_SOLVER,),
    demands: Sequence[str] | str = (DEFAULT_WITH_SALES, "normal"),
    history_days: float | None = None,
    horizon_days: float | None = None,
    step_days: float | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    plugins: Iterable[Plugin] = (),
    **keywords: object,
) -> Backtest:
    """Every `step_days`, plan on the last `history_days` of sales and replay the next `horizon_days`.

    Each of the `solvers` plans with each of the `demands`, and space to sales runs as the baseline.
    The other options are those of `read_problems` and `solve_all`.
    """
    if "demand" in keywords:
        raise InputError(unknown_name("option", "demand", ["demands"]))
    plugins = tuple(plugins)
    options = ProblemOptions.of(keywords | {"sales": sales, "plugins": plugins}, ["solvers", "demands"])
    check_run_settings(seed, time_limit)
    registry = load_registry(plugins)
    contenders: dict[str, tuple[Distribution, dict[str, Spec]]] = {}
    pairs = [(solver, demand) for demand in _several(demands) for solver in _several(solvers)]
    for solver, demand in [*pairs, (BASELINE["solver"], BASELINE["demand"])]:
        distribution, spec = distribution_named(demand, True, plugins), registry.spec(solver)
        contenders.setdefault(distribution.name, (distribution, {}))[1][spec.text] = spec

    layout, starts, matrix = with_sales(layout_of(products, options), options)
    problem_rows = [slice(*ends) for ends in pairwise(starts.tolist())]
    days, matches = layout.products["days_to_delivery"].to_numpy(), match(layout, matrix)
    times = schedule(matrix, days.max(), history_days, horizon_days, step_days)

    runs, unseen = [], np.zeros(days.size, bool)
    with observed_runner(registry, jobs, cluster) as runner:
        for start in tracked(times.starts, len(times.starts), "Replaying"):
            cases = list(_cases(matrix, matches, problem_rows, days, times, start))
            live = [(number, case.replay) for number, case in enumerate(cases) if case.replay]
            for number, _ in live:
                unseen[problem_rows[number]] |= cases[number].past.observed() == 0
            for name, (distribution, specs) in contenders.items():
                fitted = [case.demand(distribution) for case in cases]
                chain = build_chain(layout, starts, fitted, options)
                todo = [Job(number, spec, seed, time_limit) for number, _ in live for spec in specs.values()]
                outcomes = dict(runner.run(chain, todo))
                common = {"start": matrix.calendar.dates[start].item(), "demand": name}
                for at, (number, replay) in enumerate(live):
                    problem = chain[number]
                    for place, solver in enumerate(specs, at * len(specs)):
                        runs.append(common | {"solver": solver} | _score(problem, outcomes[place], replay))
    if not runs:
        raise InputError(
            f"{matrix.name}: no product has sales both before and after a start; give more sales"
        )
    _report(layout, matrix, unseen, days)
    history, horizon = (round(periods * matrix.calendar.days) for periods in (times.history, times.horizon))
    return Backtest(pl.from_dicts(runs, _SCHEMA), history, horizon)


def _several(given: Sequence[_Item] | str) -> Sequence[_Item | str]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)


@dataclass(frozen=True)
class _Case:
    """One problem at one start. Without sales on both sides of the start it has no `replay`."""

    past: History
    days: Floats
    replay: Replay | None

    def demand(self, distribution: Distribution) -> Demand:
        """The table's own means are not used, since they may well come from the sales that are replayed."""
        nothing = Demand(np.zeros(self.days.size), np.zeros(self.days.size), self.days, distribution)
        return fit(self.past, nothing) if self.replay else nothing


def _cases(
    matrix: SalesMatrix,
    matches: Matches,
    problem_rows: list[slice],
    days: Floats,
    times: Schedule,
    start: int,
) -> Iterator[_Case]:
    known, period_days = matrix.until(start), matrix.calendar.days
    for rows in problem_rows:
        units, periods = matches.history(known, rows)
        past = History(units[:, periods >= start - times.history], period_days)
        units, periods = matches.sales(matrix, rows)
        units[past.observed() == 0] = np.nan
        later = History(units[:, (start <= periods) & (periods < start + times.horizon)], period_days)
        replay = Replay.of(later, days[rows])
        yield _Case(past, days[rows], replay if replay.weights.any() else None)


def _score(problem: Problem, outcome: Outcome, replay: Replay) -> dict[str, object]:
    run = {"store": problem.store, "category": problem.category, "status": outcome.status}
    if outcome.facings is None or outcome.shelves is None:
        return run | {"message": outcome.message}
    products = np.arange(outcome.facings.size)
    stock = np.multiply(
        problem.units_per_facing[products, outcome.shelves], outcome.facings, dtype=np.float64
    )
    return run | {
        "units": replay.units(),
        "lost_units": replay.lost_units(stock),
        # Recorded sales cannot answer to a plan, so the prediction leaves out the demand effects too.
        "predicted_lost_units": replay.predicted(problem.demand.loss(products, stock, problem.demand.mean)),
        "refills": replay.refills(stock),
    }


def _report(layout: Layout, matrix: SalesMatrix, unseen: Flags, days: Floats) -> None:
    if unseen.any():
        _log.warning(
            "%s: no history before a start for %s, so they are left out of its replay",
            layout.products_name,
            names(layout.products.filter(unseen)),
        )
    if days.min() < matrix.calendar.days > 1:
        _log.warning(
            "%s: totals of a %s hide the peaks of shorter delivery cycles, so the realised loss is too low",
            matrix.name,
            matrix.calendar.period,
        )
