"""The problems of a study: given as they are, read from files, or supplied by a plugin."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from shelfspace.errors import InputError, ShelfspaceError, unknown_name
from shelfspace.extending.blame import describe
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.model.chain import Chain
from shelfspace.model.problem import Problem
from shelfspace.options.problems import ProblemOptions
from shelfspace.study.facts import Known

#: Problems, the name of a plugin's problem source, or the path of a study file.
Problems = Problem | Iterable[Problem] | str | os.PathLike[str]


class Suite(list[Problem]):
    """A source's problems, with what it ships for them by `problem_id`."""

    known: Mapping[str, Known]


def problem_set(given: Problems, reading: Mapping[str, Any], plugins: Iterable[Plugin]) -> Sequence[Problem]:
    """`reading` holds the options of `read_problems`, for a file of products."""
    if isinstance(given, Problem):
        return [given]
    if isinstance(given, str | os.PathLike):
        return _named(os.fspath(given), reading, plugins)
    problems = given if isinstance(given, Chain) else list(given) if isinstance(given, Iterable) else [given]
    if not isinstance(problems, Chain) and not all(isinstance(problem, Problem) for problem in problems):
        raise InputError("A study takes problems: read the table with shelfspace.read_problems first")
    if not problems:
        raise InputError("A study needs at least one problem")
    return problems


def _named(name: str, reading: Mapping[str, Any], plugins: Iterable[Plugin]) -> Sequence[Problem]:
    from shelfspace.reading.problems import read_problems

    registry = load_registry(plugins)
    sources = [offer.name for offer in registry.offers if offer.kind == "problem source"]
    if Path(name).is_file() or (name not in sources and (Path(name).suffix or os.sep in name)):
        return read_problems(name, plugins=plugins, **reading)
    if name not in sources:
        raise InputError(
            f"{name}: there is no such file, and it is an {unknown_name('problem source', name, sources)}"
        )
    if reading:
        flags = ", ".join(map(ProblemOptions.spelling, reading))
        raise InputError(f'The problem source "{name}" supplies whole problems: leave out {flags}')
    source = registry.find("problem source", name).item
    try:
        suite = Suite(problem_set(list(source.problems()), {}, ()))
        suite.known = {
            key: Known.of(entry) for key, entry in (source.known() if source.known else {}).items()
        }
        return suite
    except (Exception, SystemExit) as error:
        cause = error if isinstance(error, ShelfspaceError) else describe(error)
        raise InputError(f'The problem source "{name}" failed: {cause}') from None
