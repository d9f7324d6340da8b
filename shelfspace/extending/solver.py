"""The base class of all solvers, and what one is given beside the problem. Each calls the other."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.clock import Clock, off_the_clock
from shelfspace.errors import Unsupported
from shelfspace.extending.options import Configurable, spec_text
from shelfspace.extending.trace import Report, append_thinned
from shelfspace.model.plan import Plan
from shelfspace.model.problem import Problem
from shelfspace.model.stack import Stack


class Solver(Configurable):
    """Subclass with a `name` and a `solve`. Typed fields are options; each run gets a fresh copy."""

    #: Which of `shelfspace.FEATURES` it handles. A problem with another is `unsupported`.
    features: ClassVar[Collection[str]] = ()
    #: Those that `solve_stack` handles. With any, it is offered demand that was fitted to sales too.
    stack_features: ClassVar[Collection[str]] = ()
    #: True if the seed makes no difference, so that one run stands for all seeds.
    deterministic: ClassVar[bool] = False
    #: Modules that it imports when it runs. If one is not installed, the solver is unavailable.
    requires: ClassVar[Collection[str]] = ()
    #: The option that a study's iteration budget sets. None for that option means "use all the time".
    budget: ClassVar[str] = "iterations"

    def warm_up(self) -> None:
        """Import heavy libraries. It is called before each run, off the clock."""

    def hands_over_to(self, problem: Problem) -> str | None:
        """The solver that it merely repeats here, if any. A study of all solvers runs only that one."""
        return None

    def solve(self, problem: Problem, run: Run) -> Any:
        """Return each product's facings, or a `Plan`, or None to answer with the last plan reported."""
        raise NotImplementedError(f"{type(self).__name__} has no solve method")

    def solve_stack(self, stack: Stack, run: Run) -> Plan | None:
        """Optional, for an exact solver on a chain: all facings, and an array of each problem's bound.

        A problem that this does not prove optimal goes to `solve`.
        """
        return None


def stack_features_of(solver: Solver) -> Collection[str]:
    """They speak of one `solve_stack`, so a subclass with its own does not inherit them."""
    owner = next(
        base for base in type(solver).__mro__ if vars(base).keys() & {"solve_stack", "stack_features"}
    )
    return vars(owner).get("stack_features", ())


class _Job(Protocol):
    """What a run needs to know of the job that it does."""

    @property
    def solver(self) -> str: ...
    @property
    def seed(self) -> int: ...
    @property
    def trace(self) -> bool: ...


class Run:
    """The random numbers, the time left, and a place to report plans."""

    def __init__(self, job: _Job, clock: Clock, forward: Callable[[Report], None] | None) -> None:
        self._job, self._clock, self._forward = job, clock, forward
        self._solver = job.solver
        self._reason: str | None = None
        self._bound: float | None = None
        self._reports: list[Report] = []
        self._diagnostics: dict[str, list[tuple[int, float]]] = {}

    @cached_property
    def rng(self) -> np.random.Generator:
        """The only source of randomness that makes a run repeatable."""
        began = self._clock.seconds
        rng = np.random.default_rng(self._job.seed)
        self._clock.overhead += self._clock.seconds - began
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
        positions: ArrayLike | None = None,
    ) -> None:
        """Hand in a better plan. It feeds convergence plots, and the last one survives a timeout."""
        began = self._clock.seconds
        if bound is not None and (self._bound is None or not bound <= self._bound):
            self._bound = float(bound)
        places, lefts = (None if given is None else np.array(given) for given in (shelves, positions))
        plan = Plan(np.array(facings), places, self._bound, lefts)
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
        self._clock.overhead += self._clock.seconds - began

    def record(self, iteration: int, **values: float) -> None:
        """Note the state of the search, such as `temperature=0.1`, for a study's report."""
        if self._job.trace:
            for name, value in values.items():
                append_thinned(self._diagnostics.setdefault(name, []), (int(iteration), float(value)))

    def delegate(self, solver: Solver, problem: Problem | Stack, reason: str) -> Any:
        """Let another solver answer. The result names it, with the `reason`."""
        self._solver, self._reason = spec_text(solver), reason
        return self._start(solver, problem)

    def _start(
        self, solver: Solver, problem: Problem | Stack, warmed: Callable[[], None] | None = None
    ) -> Any:
        if isinstance(problem, Stack):
            if problem.problem.features.difference(stack_features_of(solver)):
                return None
        elif unhandled := problem.features.difference(solver.features):
            listed = " or ".join(_FEATURE_WORDS[feature] for feature in sorted(unhandled))
            raise Unsupported(f"{solver.name} does not handle {listed}")
        with off_the_clock():
            solver.warm_up()
            if warmed:
                warmed()
        return (
            solver.solve_stack(problem, self) if isinstance(problem, Stack) else solver.solve(problem, self)
        )


_FEATURE_WORDS = {
    "several_shelves": "several shelves (several_shelves)",
    "optional_products": "products that get none or at least their minimum (optional_products)",
    "non_convex": "space elasticity, a shelf's demand factor or a cost term (non_convex)",
    "coupled": "substitution, which couples the products (coupled)",
    "constraints": "constraints, such as a cap on changes or a share (constraints)",
    "blocks": "blocks, which keep products together in rectangles (blocks)",
}
