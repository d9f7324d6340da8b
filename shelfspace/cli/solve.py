import sys
from pathlib import Path
from typing import Annotated

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import Format, ProblemFlags, flag
from shelfspace.cli.preloading import preloading
from shelfspace.files import check_target


def solve(
    products: flags.Products,
    *,
    solver: Annotated[str | None, flag("--solver", "SPEC", "name, or name:option=value,... (auto).")] = None,
    policy: Annotated[Path | None, flag("--policy", "FILE", "Let a policy from select choose.")] = None,
    output: Annotated[
        list[Path] | None,
        flags.output("FILE", "Save as .csv .xlsx .parquet .json .html or .svg."),
    ] = None,
    changes: Annotated[
        Path | None,
        flag("--changes", "FILE", "Save the steps from the present plan, in the order of the work."),
    ] = None,
    style: flags.FormatFlag = Format.TABLE,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
    plugins: flags.Plugins = None,
    problem: ProblemFlags,
) -> None:
    """Find the plan that loses the fewest sales.

    Each store and category is a problem of its own.
    """
    from shelfspace.compiling.starting import quick_start
    from shelfspace.plans.report import saving, table, text

    for path in output or ():
        check_target(path, saving.ENDINGS, inputs=[products, *problem.inputs()])
    if changes:
        check_target(changes, saving.CHANGES_ENDINGS, inputs=[products, *problem.inputs()])
        if changes.resolve() in map(Path.resolve, output or ()):
            raise shelfspace.InputError(f"{changes}: -o writes this file too; give --changes another")
    with preloading(products, *problem.inputs()):
        problems = shelfspace.read_problems(products, plugins=plugins or (), **problem.options())
    if changes:
        table.require_present(problems[0])
    with quick_start():  # A report may solve again, to price what it shows.
        results = shelfspace.solve_all(
            problems,
            solver or "auto",
            policy=policy,
            seed=seed,
            time_limit=time_limit,
            jobs=jobs,
            cluster=cluster,
            plugins=plugins or (),
        )
        try:
            for path in output or ():
                results.write(path)
            if changes:
                results.write_changes(changes)
        finally:  # A file that cannot be written must not cost the user the plan.
            text.print_plans(results, style)
    if not results.all_planned:
        sys.exit(1)
