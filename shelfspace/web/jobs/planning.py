"""The problem and the plan behind the page. The latest are kept, for undo and for the downloads."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from logging.handlers import BufferingHandler
from typing import NamedTuple

from shelfspace.model.problem import Problem
from shelfspace.plans.result import Result
from shelfspace.reading.extracts import Edit, Extract, Extracts
from shelfspace.solving import solve
from shelfspace.web.jobs.roles import keywords, roles
from shelfspace.web.setup import Setup

#: A store and a category.
Key = tuple[str | None, str | None]


class Subject(NamedTuple):
    setup: Setup
    key: Key
    edits: tuple[Edit, ...]


class Original(NamedTuple):
    problem: Problem
    extract: Extract
    notices: list[str]


@contextmanager
def listening() -> Iterator[list[str]]:
    """The library's warnings, once the block has ended."""
    handler, log = BufferingHandler(10**6), logging.getLogger("shelfspace")
    notices: list[str] = []
    log.addHandler(handler)
    try:
        yield notices
    finally:
        log.removeHandler(handler)
        notices += dict.fromkeys(
            it.getMessage() for it in handler.buffer if not getattr(it, "routine", False)
        )


@lru_cache(maxsize=1)
def extracts(setup: Setup) -> tuple[Extracts, list[str]]:
    given = keywords(setup, roles(setup).used)
    with listening() as notices:
        return Extracts(given.pop("products"), given), notices


@lru_cache(maxsize=16)
def original(setup: Setup, key: Key) -> Original:
    problems = extracts(setup)[0]
    with listening() as notices:
        problem = problems.unedited(index := problems.keys.index(key))
    return Original(problem, problems.extract(index), notices)


def tables(subject: Subject) -> Extract:
    return original(subject.setup, subject.key).extract.edited(subject.edits)


@lru_cache(maxsize=200)
def plan(subject: Subject) -> Result:
    """Without a time limit, so that the command gives the same plan on any machine."""
    problem = tables(subject).problem(original(subject.setup, subject.key).problem)
    return solve(problem, plugins=subject.setup.options["plugins"])
