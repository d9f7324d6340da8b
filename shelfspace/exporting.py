"""A problem as a model file, for an optimiser outside shelfspace."""

import os
from collections.abc import Iterable

from shelfspace.errors import Infeasible, InputError, Unsupported
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.files import atomic_path, check_target
from shelfspace.model.problem import Problem


def export(problem: Problem, path: str | os.PathLike[str], *, plugins: Iterable[Plugin] = ()) -> None:
    """Write the problem as a MILP whose optimum is the best plan's objective. `path` ends in .lp or .mps."""
    if not isinstance(problem, Problem):
        raise InputError("export takes one problem, from read_problem")
    writers = load_registry(plugins).model_writers
    write = writers[check_target(path, writers)]
    if problem.obstacle:
        raise Infeasible(f"The model cannot be exported, as it has no plan. {problem.obstacle}")
    try:
        with atomic_path(path) as scratch:
            write(problem, scratch)
    except Unsupported as error:
        raise Unsupported(f"The model cannot be exported: {error}") from None
