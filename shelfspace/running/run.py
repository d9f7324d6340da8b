"""What a solver is given beside the problem."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cached_property
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.clock import Clock, off_the_clock
from shelfspace.errors import Unsupported
from shelfspace.extending.options import spec_text
from shelfspace.model.plan import Plan
from shelfspace.model.stack import Stack
from shelfspace.running.outcome import Job

if TYPE_CHECKING:
    from shelfspace.extending.solver import Solver
    from shelfspace.model.problem import Problem

_KEPT_POINTS = 256


class Report(NamedTuple):
    plan: Plan
    seconds: float
    iteration: int | None
    solver: str
    reason: str | None


class Run:
    """The random numbers, the time left, and a place to report plans."""

    def __init__(self, job: Job, clock: Clock, forward: Callable[[Report], None] | None) -> None:
        self._job, self._clock, self._forward = job, clock, forward
        self._solver = job.spec.text
        self._reason: str | None = None
        self._bound: float | None = None
        self._reports: list[Report] = []
        self._diagnostics: dict[str, list[tuple[int, float]]] = {}

    @cached_property
    def rng(self) -> np.random.Generator:
        """The only source of randomness that makes a run repeatable."""
        began = perf_counter()
        rng = np.random.default_rng(self._job.seed)
        self._clock.overhead += perf_counter() - began
        return rng

    @property
    def time_left(self) -> float:
        """Seconds until the time limit; infinite if there is none."""
        return max(self._clock.limit - self._clock.seconds, 0.0)

    def report(
        self,
        facings: ArrayLike,
        shelves: ArrayLike | None = None,
        bound: float | None = None,
        *,
        iteration: int | None = None,
    ) -> None:
        """Hand in a better plan. It feeds convergence plots, and the last one survives a timeout."""
        began = perf_counter()
        if bound is not None and (self._bound is None or not bound <= self._bound):
            self._bound = float(bound)
        plan = Plan(np.array(facings), None if shelves is None else np.array(shelves), self._bound)
        step = None if iteration is None else int(iteration)
        report = Report(
            plan, max(self._clock.seconds - self._clock.overhead, 0.0), step, self._solver, self._reason
        )
        if self._job.trace:
            append_thinned(self._reports, report)
        else:
            self._reports = [report]
        if self._forward:
            self._forward(report)
        self._clock.overhead += perf_counter() - began

    def record(self, iteration: int, **values: float) -> None:
        """Note the state of the search, such as `temperature=0.1`, for a study's report."""
        if self._job.trace:
            for name, value in values.items():
                append_thinned(self._diagnostics.setdefault(name, []), (int(iteration), float(value)))

    def delegate(self, solver: Solver, problem: Problem | Stack, reason: str) -> Any:
        """Let another solver answer. The result names it, with the `reason`."""
        self._solver, self._reason = spec_text(solver), reason
        return self._start(solver, problem)

    def _start(self, solver: Solver, problem: Problem | Stack) -> Any:
        if not isinstance(problem, Stack) and (unhandled := problem.features.difference(solver.features)):
            listed = " or ".join(_FEATURE_WORDS[feature] for feature in sorted(unhandled))
            raise Unsupported(f"{solver.name} does not handle {listed}")
        with off_the_clock():
            solver.warm_up()
            _watch_numba()
        return (
            solver.solve_stack(problem, self) if isinstance(problem, Stack) else solver.solve(problem, self)
        )


_FEATURE_WORDS = {
    "several_shelves": "several shelves (several_shelves)",
    "optional_products": "products that get none or at least their minimum (optional_products)",
    "non_convex": "space elasticity or a shelf's demand factor (non_convex)",
    "coupled": "substitution, which couples the products (coupled)",
}


def _watch_numba() -> None:
    """Keep compilation off the clock also for a solver that uses Numba directly."""
    if "numba" in sys.modules and "shelfspace.compiling" not in sys.modules:
        import shelfspace.compiling  # noqa: F401


def append_thinned(points: list[Any], point: Any) -> None:
    """Append; when the list is full, halve its later part, as plots of convergence are logarithmic."""
    if len(points) >= _KEPT_POINTS:
        del points[_KEPT_POINTS // 4 :: 2]
    points.append(point)
