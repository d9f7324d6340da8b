import sys
from pathlib import Path
from typing import Annotated

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import Format, ProblemFlags, flag
from shelfspace.errors import InputError
from shelfspace.files import check_target


def backtest(
    products: flags.Products,
    *,
    sales: Annotated[str | None, flag("--sales", "FILE", "The sales to plan on and to replay.")] = None,
    demand: Annotated[
        list[str] | None, flag("--demand", "NAME", "A demand model (forecast and normal). Repeatable.")
    ] = None,
    solvers: Annotated[list[str] | None, flag("--solver", "SPEC", "A solver (auto). Repeatable.")] = None,
    history_days: Annotated[
        int | None, flag("--history-days", "DAYS", "What a plan sees (a year, or half the sales).")
    ] = None,
    horizon_days: Annotated[
        list[int] | None,
        flag("--horizon-days", "DAYS", "What is replayed after it (up to a quarter). Repeatable."),
    ] = None,
    step_days: Annotated[int | None, flag("--step-days", "DAYS", "From plan to plan (the horizon).")] = None,
    output: Annotated[
        list[Path] | None,
        flags.output("FILE", "Save as .html .svg .png .json or a table."),
    ] = None,
    style: flags.FormatFlag = Format.TABLE,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
    plugins: flags.Plugins = None,
    problem: ProblemFlags,
) -> None:
    """Plan on past sales, and replay the weeks that follow."""
    from shelfspace.backtest import report

    if sales is None:
        raise InputError("A back-test replays a sales history: give one with --sales")
    for path in output or ():
        check_target(path, report.ENDINGS, inputs=[products, sales, *problem.inputs()])
    chosen = {"solvers": solvers, "demands": demand}
    outcome = shelfspace.backtest(
        products,
        sales=sales,
        history_days=history_days,
        horizon_days=horizon_days,
        step_days=step_days,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        cluster=cluster,
        plugins=plugins or (),
        **problem.options() | {name: given for name, given in chosen.items() if given},
    )
    try:
        for path in output or ():
            outcome.write(path)
    finally:  # A file that cannot be written must not cost the user the figures.
        sys.stdout.write(report.FORMATS[style](outcome))
    if outcome.runs["lost_units"].is_null().all():
        sys.exit(1)
