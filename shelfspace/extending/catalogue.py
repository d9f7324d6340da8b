"""The list of solvers, constraints and cost terms that users see."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from shelfspace.extending import options
from shelfspace.extending.loading import Offer
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.extending.solver import Solver


@dataclass(frozen=True)
class SolverInfo:
    name: str
    available: bool
    #: Why it is unavailable.
    reason: str | None
    package: str
    version: str | None
    description: str
    features: tuple[str, ...]
    deterministic: bool
    #: Each option's default, or None if it has none.
    options: dict[str, Any]


def solvers(plugins: Iterable[Plugin] = ()) -> list[SolverInfo]:
    """Every solver by name, and every plugin that failed to load. No solver's library is imported."""
    return offered("solver", plugins)


def offered(kind: str, plugins: Iterable[Plugin]) -> list[SolverInfo]:
    offers = [found for found in load_registry(plugins).offers if found.kind == kind]
    return [_info(found) for found in sorted(offers, key=lambda found: found.name)]


def _info(found: Offer) -> SolverInfo:
    solver = Solver if found.fault else found.item
    defaults, is_solver = options.defaults(solver), found.kind == "solver"
    return SolverInfo(
        name=found.name,
        available=not found.fault,
        reason=found.fault,
        package=found.package,
        version=found.version,
        description="" if found.fault else (solver.__doc__ or "").strip().partition("\n")[0],
        features=tuple(sorted(solver.features) if is_solver else ()),
        deterministic=bool(solver.deterministic) if is_solver else True,
        options={name: defaults.get(name) for name in options.declared(solver)},
    )
