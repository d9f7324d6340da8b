from pathlib import Path
from typing import Annotated

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import ProblemFlags
from shelfspace.errors import InputError


def export(
    products: flags.Products,
    *,
    output: Annotated[
        list[Path],
        flags.output("FILE", "Save as .lp or .mps."),
    ],
    plugins: flags.Plugins = None,
    problem: ProblemFlags,
) -> None:
    """Write the problem as a MILP, for any optimiser.

    The file's optimum is the best plan's objective.
    """
    from shelfspace.extending.registry import load_registry
    from shelfspace.files import check_target

    for path in output:
        endings = load_registry(plugins or ()).model_writers
        check_target(path, endings, inputs=[products, *problem.inputs()])
    problems = shelfspace.read_problems(products, plugins=plugins or (), **problem.options())
    if len(problems) > 1:
        raise InputError(
            f'A model holds one problem, but {products} has {len(problems)}, such as "{problems[0].label}": '
            "pick one with --store and --category"
        )
    for path in output:
        shelfspace.export(problems[0], path, plugins=plugins or ())
