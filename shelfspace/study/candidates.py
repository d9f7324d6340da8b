"""The solvers of a study: SPECs with their option grids spread out and their budgets set."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

from shelfspace.errors import InputError
from shelfspace.extending.options import declared, defaults
from shelfspace.extending.registry import Registry, SolverLike
from shelfspace.extending.solver import Solver
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec, split_spec
from shelfspace.extending.spelling import split, value_text
from shelfspace.model.problem import Problem
from shelfspace.study.entrant import Entrant
from shelfspace.study.settings import Settings

Solvers = SolverLike | Iterable[SolverLike] | None
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True, eq=False)
class Candidate(Entrant):
    spec: Spec

    @classmethod
    def of(cls, name: str, spec: Spec, time_limit: float) -> Self:
        return cls(name, spec.text, time_limit, spec.is_bundled, spec)

    def seeds(self, seeds: range) -> range:
        """The seeds that stand for `seeds`: a deterministic solver runs once."""
        return range(1) if self.spec.solver.deterministic else seeds


def as_list(registry: Registry, solvers: Solvers, problems: Sequence[Problem]) -> list[SolverLike]:
    if solvers is None:
        solvers = _without_repeats(registry, list(_available(registry)), problems)
    if listed := [solvers] if isinstance(solvers, str | type | Solver) else list(solvers):
        return listed
    raise InputError("There is no solver to run: name one with --solver")


def candidates(registry: Registry, solvers: Iterable[SolverLike], settings: Settings) -> list[Candidate]:
    found: dict[str, Candidate] = {}
    for solver in solvers:
        for spec in map(registry.spec, grid(solver) if isinstance(solver, str) else [solver]):
            if spec.text in found and type(found[spec.text].spec.solver) is not type(spec.solver):
                raise InputError(f'Two different solvers are named "{spec.text}": rename one')
            found[spec.text] = Candidate.of(spec.text, _with_budget(spec, settings), settings.limit)
    return list(found.values())


def grid(text: str) -> list[str]:
    """`a:x=1|2,y=3` stands for `a:x=1,y=3` and `a:x=2,y=3`."""
    name, options = split_spec(text)
    if not any("|" in values for values in options.values()):
        return [text]
    axes = [[f"{option}={value}" for value in split(values, "|")] for option, values in options.items()]
    return [f"{name}:{','.join(pairs)}" for pairs in product(*axes)]


def _available(registry: Registry) -> Iterator[str]:
    """Every solver that can run as it is. The default solver only hands over to one of the others."""
    for offer in sorted(registry.offers, key=lambda offer: offer.name):
        if offer.kind != "solver" or offer.name == DEFAULT_SOLVER:
            continue
        if offer.fault:
            _log.warning("Leaving out %s: %s", offer.name, offer.fault)
        elif needed := declared(offer.item).keys() - defaults(offer.item).keys():
            _log.warning("Leaving out %s, which needs a value for %s", offer.name, ", ".join(sorted(needed)))
        else:
            yield offer.name


def _without_repeats(registry: Registry, names: list[str], problems: Sequence[Problem]) -> Iterator[str]:
    for name in names:
        solver, other = registry.spec(name).solver, None
        with suppress(Exception):  # A solver's faults show in its runs.
            first = solver.hands_over_to(problems[0])
            if first != name and first in names and all(solver.hands_over_to(p) == first for p in problems):
                other = first
        if other:
            _log.warning("Leaving out %s, which only repeats %s here", name, other)
        else:
            yield name


def _with_budget(spec: Spec, settings: Settings) -> Spec:
    kind = type(spec.solver)
    name, _, given = spec.text.partition(":")
    if not (settings.iterations or settings.seconds) or kind.budget not in spec.options:
        return spec
    if any(pair.partition("=")[0].strip().replace("-", "_") == kind.budget for pair in split(given, ",")):
        return spec
    try:
        solver = kind(**spec.options | {kind.budget: settings.iterations})
    except InputError:
        if settings.iterations:
            raise
        _log.warning("%s keeps its own budget, as its option %s cannot be none", spec.text, kind.budget)
        return spec
    options = filter(None, (given, f"{kind.budget}={value_text(settings.iterations)}"))
    return replace(spec, text=f"{name}:{','.join(options)}", solver=solver)
