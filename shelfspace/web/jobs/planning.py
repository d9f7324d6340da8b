"""The problem and the plan behind the page. The latest are kept, for undo and for the downloads."""

import logging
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


@lru_cache(maxsize=1)
def extracts(setup: Setup) -> tuple[Extracts, list[str]]:
    """All the problems, and the warnings about them."""
    given = keywords(setup, roles(setup).used)
    (log := logging.getLogger("shelfspace")).addHandler(kept := BufferingHandler(10**6))
    try:
        problems = Extracts(given.pop("products"), given)
    finally:
        log.removeHandler(kept)
    return problems, list(
        dict.fromkeys(it.getMessage() for it in kept.buffer if not getattr(it, "routine", False))
    )


@lru_cache(maxsize=16)
def original(setup: Setup, key: Key) -> tuple[Problem, Extract]:
    problems = extracts(setup)[0]
    return problems.chain[index := problems.chain.keys.index(key)], problems.extract(index)


def tables(subject: Subject) -> Extract:
    return original(subject.setup, subject.key)[1].edited(subject.edits)


@lru_cache(maxsize=100)
def plan(subject: Subject) -> Result:
    """Without a time limit, so that the command gives the same plan on any machine."""
    problem = tables(subject).problem(original(subject.setup, subject.key)[0])
    return solve(problem, plugins=subject.setup.options["plugins"])
