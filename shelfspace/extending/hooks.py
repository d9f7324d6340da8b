"""Every hook that a plugin can implement."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pluggy

from shelfspace.extending.solver import Solver
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model.demand import Distribution
from shelfspace.model.problem import Problem

hookspec = pluggy.HookspecMarker("shelfspace")
hookimpl = pluggy.HookimplMarker("shelfspace")


@dataclass(frozen=True)
class ProblemSource:
    """A named set of benchmark problems, which `compare` and `select` take in place of a file."""

    name: str
    problems: Callable[[], Iterable[Problem]]
    #: Returns, by `problem_id`, the best `objective`, a `bound` and their `solver`, which spare a study its
    #: reference runs. With other solvers' `results`, their `time_limit` and a `family`, it shows standings.
    known: Callable[[], Mapping[str, Mapping[str, Any]]] | None = None


@hookspec
def shelfspace_solvers() -> Iterable[type[Solver]] | None:
    """Return solver classes."""


@hookspec
def shelfspace_distributions() -> Iterable[type[Distribution]] | None:
    """Return demand distribution classes, for `--demand`."""


@hookspec
def shelfspace_constraints() -> Iterable[type[Constraint]] | None:
    """Return constraint classes, for `--constraint`."""


@hookspec
def shelfspace_cost_terms() -> Iterable[type[CostTerm]] | None:
    """Return cost term classes, for `--cost`."""


@hookspec
def shelfspace_problem_sources() -> Iterable[ProblemSource] | None:
    """Return sources of benchmark problems."""


@hookspec
def shelfspace_model_writers() -> Mapping[str, Callable[[Problem, Path], None]] | None:
    """Return, by file ending, functions that write a problem for `export`, or raise `Unsupported`."""


@hookspec
def shelfspace_run_finished(result: Any) -> None:
    """Hear the `Result` of each run, failed ones too, in the process that asked for it."""
