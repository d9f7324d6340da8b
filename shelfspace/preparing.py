"""`shelfspace compile`: each solver gets a few small problems, which between them reach all of its code."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from compileall import compile_dir
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from shelfspace.errors import InputError
from shelfspace.extending.registry import Plugin, Registry, load_registry
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec
from shelfspace.model.problem import Problem
from shelfspace.progress import tracked
from shelfspace.reading.problems import read_problem, read_problems
from shelfspace.running.outcome import Job
from shelfspace.running.runner import Runner
from shelfspace.running.stacking import attempt_stack

#: The iterations of a solver that takes a budget.
_BUDGET = 20
#: Seconds for one of our solvers that ends by itself, and for any other.
_AMPLE, _BRIEF = 30.0, 0.3


class Prepared(NamedTuple):
    solvers: list[str]
    #: What went wrong, by solver or plugin.
    faults: dict[str, str]
    #: Whether nothing of our own is among the faults.
    is_complete: bool


def prepare(plugins: Iterable[Plugin] = (), jobs: int | None = None) -> Prepared:
    registry = load_registry(plugins)
    faults = {offer.name: offer.fault for offer in registry.offers if offer.fault and offer.kind == "solver"}
    _write_bytecode(registry)
    problems, entrants = list(_problems()), list(_entrants(registry, faults))
    todo = [
        Job(number, spec, 0, limit)
        for number, problem in enumerate(problems)
        for spec, limit in entrants
        if problem.features <= set(spec.solver.features)
    ]
    with Runner(registry, jobs) as runner:
        for number, outcome in tracked(runner.run(problems, todo), len(todo), "Compiling"):
            if outcome.status in ("error", "crash"):
                faults.setdefault(todo[number].spec.solver.name, str(outcome.message))
    for chain in _chains():
        attempt_stack(chain, Job(0, registry.spec(DEFAULT_SOLVER), 0))
    ours = {offer.name for offer in registry.offers if offer.package == "shelfspace"}
    names = [spec.solver.name for spec, _ in entrants if spec.solver.name not in faults]
    return Prepared(names, faults, ours.isdisjoint(faults))


def _write_bytecode(registry: Registry) -> None:
    """pip does so on installing, but uv and an editable install leave it to each run."""
    ours = {
        offer.item.__module__ for offer in registry.offers if offer.item and offer.package == "shelfspace"
    }
    for package in {module.partition(".")[0] for module in {__name__, *ours}}:
        compile_dir(sys.modules[package].__path__[0], quiet=2)


def _entrants(registry: Registry, faults: dict[str, str]) -> Iterator[tuple[Spec, float]]:
    """Each solver that may have code to compile, and its time limit. One that cannot start is a fault."""
    for name in [offer.name for offer in registry.offers if offer.kind == "solver" and not offer.fault]:
        try:
            spec = registry.spec(name)
        except InputError as error:
            faults[name] = str(error)
            continue
        solver = spec.solver
        if spec.is_bundled and "numba" not in solver.requires:
            continue
        if has_budget := solver.budget in spec.options:
            with suppress(InputError):
                spec = replace(registry.spec(f"{name}:{solver.budget}={_BUDGET}"), text=name)
        yield spec, _AMPLE if spec.is_bundled and (has_budget or solver.deterministic) else _BRIEF


def _problems() -> Iterator[Problem]:
    """The one with the most to compile comes first, so that every core has some."""
    bay = _products(14, 10) | {"current_shelf": ["1", "2"] * 7}
    shelves: dict[str, Any] = {"shelf": ["1", "2", "3"], "level": [1, 2, 3], "width": [60, 60, 60]}
    yield read_problem(bay, shelves=shelves)
    yield read_problem(bay, shelves=shelves, substitution=0.5, max_changes=8)
    yield read_problem(bay, shelves=shelves, substitution=0.5)
    yield read_problem(bay, shelves=shelves, block_by="brand", max_changes=12)
    for substitution in (0.0, 0.5):
        yield read_problem(_products(6, 0), shelf_width=60, substitution=substitution)


def _chains() -> Iterator[Sequence[Problem]]:
    products = _products(24, 0) | {"category": list("abcd") * 6}
    for substitution in (0.0, 0.5):
        yield read_problems(products, shelf_width=60, substitution=substitution)


def _products(count: int, seed: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    return {
        "product": [f"P{number}" for number in range(count)],
        "brand": [f"B{number % 3}" for number in range(count)],
        "width": rng.uniform(3, 12, count).round(1),
        "mean_daily_sales": rng.uniform(0.2, 2, count).round(2),
        "std_daily_sales": np.ones(count),
        "days_to_delivery": np.full(count, 2),
        "current_facings": np.ones(count, np.int64),
    }
