"""Plan on the past, replay the weeks that follow, and roll forward."""

import logging
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise, product
from typing import TypeVar

import numpy as np
import polars as pl

from shelfspace.backtest.cases import Case
from shelfspace.backtest.result import Backtest
from shelfspace.backtest.schedule import schedule
from shelfspace.backtest.scores import BASELINE, FIGURES
from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.registry import Plugin, Registry, SolverLike, load_registry
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec
from shelfspace.model.arrays import Flags, Floats
from shelfspace.model.demand import Distribution
from shelfspace.options.declaring import showing_keywords
from shelfspace.options.problems import ProblemOptions
from shelfspace.progress import tracked
from shelfspace.reading.building import build_chain
from shelfspace.reading.problems import distribution_named, layout_of, with_sales
from shelfspace.running.outcome import Job, Outcome
from shelfspace.sales.fitting import DEFAULT_WITH_SALES
from shelfspace.sales.matching import names
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.solving import check_run_settings, observed_runner
from shelfspace.tables import Layout, Source

_SCHEMA = {
    "store": pl.String, "category": pl.String, "start": pl.Date, "solver": pl.String, "demand": pl.String,
    "status": pl.String, "message": pl.String, **dict.fromkeys(FIGURES, pl.Float64),
    "predicted_low": pl.Float64, "predicted_high": pl.Float64, "horizon_days": pl.Int64, "changes": pl.Int64,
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
    horizon_days: float | Sequence[float] | None = None,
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
    Several `horizon_days` show what planning more often saves, and how many changes it takes.
    The other options are those of `read_problems` and `solve_all`.
    """
    if "demand" in keywords:
        raise InputError(unknown_name("option", "demand", ["demands"]))
    plugins = tuple(plugins)
    options = ProblemOptions.of(keywords | {"sales": sales, "plugins": plugins}, ["solvers", "demands"])
    check_run_settings(seed, time_limit)
    registry = load_registry(plugins)
    contenders = _contenders(_several(solvers), _several(demands), registry, plugins)

    layout, starts, histories = with_sales(layout_of(products, options), options)
    problem_rows = [slice(*ends) for ends in pairwise(starts.tolist())]
    days, matrix = layout.products["days_to_delivery"].to_numpy(), histories.matrix
    horizons = np.atleast_1d(() if horizon_days is None else horizon_days).tolist()
    times = schedule(matrix, days.max(), history_days, horizons, step_days, options.plan_from)
    period = matrix.calendar.days
    plans = [(round(length * period), *span) for length, spans in times.plans.items() for span in spans]

    runs, unseen = [], np.zeros(days.size, bool)
    last: dict[Hashable, Outcome] = {}
    with observed_runner(registry, jobs, cluster) as runner:
        for horizon, start, end in tracked(plans, len(plans), "Replaying"):
            cases = Case.each(histories, problem_rows, days, max(start - times.history, 0), start, end)
            live = [number for number, case in enumerate(cases) if case.is_live]
            for number in live:
                unseen[problem_rows[number]] |= cases[number].past.observed() == 0
            for distribution, specs, as_recorded in contenders:
                fitted = [case.demand(distribution, as_recorded=as_recorded) for case in cases]
                chain = build_chain(layout, starts, fitted, options)
                todo = list(product(live, specs))
                outcomes = dict(runner.run(chain, [Job(*pair, seed, time_limit) for pair in todo]))
                for at, (number, spec) in enumerate(todo):
                    run = {"solver": spec.text, "demand": distribution.name, "horizon_days": horizon}
                    run["changes"] = _changes(last, (number, *run.values()), outcomes[at])
                    run["start"] = matrix.calendar.dates[start].item()
                    runs.append(run | cases[number].score(chain[number], outcomes[at]))
    if not runs:
        raise InputError(
            f"{matrix.name}: no product has sales both before and after a start; give more sales"
        )
    _report(layout, matrix, unseen, days)
    history = round(times.history * period)
    return Backtest(pl.from_dicts(runs, _SCHEMA), history, plans[0][0], matrix.sold_out is not None)


def _several(given: Sequence[_Item] | str) -> Sequence[_Item | str]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)


def _contenders(
    solvers: Sequence[SolverLike], demands: Sequence[str], registry: Registry, plugins: Iterable[Plugin]
) -> list[tuple[Distribution, list[Spec], bool]]:
    """Each model with its solvers. The last is the baseline, which alone takes the sales as recorded."""
    specs, rule = {spec.text: spec for spec in map(registry.spec, solvers)}, registry.spec(BASELINE["solver"])
    models = {model.name: model for model in (distribution_named(name, True, plugins) for name in demands)}
    baseline = (rule.text, BASELINE["demand"])
    asked = [
        (model, [spec for text, spec in specs.items() if (text, name) != baseline], False)
        for name, model in models.items()
    ]
    return [*asked, (distribution_named(BASELINE["demand"], True, plugins), [rule], True)]


def _changes(last: dict[Hashable, Outcome], key: Hashable, outcome: Outcome) -> int | None:
    """The products whose facings or shelf differ from the `last` plan under this key, which it replaces."""
    if outcome.facings is None:
        return None
    before, last[key] = last.get(key, outcome), outcome
    return int(np.count_nonzero((before.facings != outcome.facings) | (before.shelves != outcome.shelves)))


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
