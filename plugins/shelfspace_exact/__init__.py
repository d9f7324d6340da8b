"""Our own compiled algorithms: `exact`, which proves optima, and `lagrange`, which only searches."""

import math
import sys
from importlib import import_module
from typing import Annotated

from annotated_types import Ge, Gt

import shelfspace

DEFAULT_REFILLS = 1000
_PATIENCE, _WORK_AN_EFFORT = 60, 1e8


def is_one_knapsack(problem: shelfspace.Problem) -> bool:
    return problem.features <= {"non_convex", "optional_products"}


class Exact(shelfspace.Solver):
    """The proven optimum, by dynamic programming: on any shelves, under substitution and constraints."""

    name = "exact"
    features = (*shelfspace.FEATURES, "constraints")
    stack_features = ("optional_products", "non_convex", "coupled")
    deterministic = True
    requires = ("numba",)
    #: The work after which it gives up a proof, in about seconds. None is all of a time limit, or else 60.
    effort: Annotated[float, Gt(0)] | None = None

    def warm_up(self) -> None:
        import_module("shelfspace_exact.one_shelf").warm_up()

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_exact import one_shelf

        if is_one_knapsack(problem):
            return one_shelf.solve(problem, run)
        start = None
        if problem.features.issubset(self.stack_features):
            from shelfspace_exact.coupled import rounds

            start, is_proven = rounds.solve_alone(problem, run)
            if is_proven or (start and not run.time_left):
                return start
        from shelfspace_exact.proof import search

        effort = self.effort or (math.inf if math.isfinite(run.time_left) else _PATIENCE)
        return search.solve(problem, run, effort * _WORK_AN_EFFORT, start)

    def solve_stack(self, stack: shelfspace.Stack, run: shelfspace.Run) -> shelfspace.Plan | None:
        if "coupled" in stack.problem.features:
            from shelfspace_exact.coupled import rounds

            return rounds.solve_stack(stack)
        from shelfspace_exact import stacks

        return stacks.solve(stack)


def exact_within(effort: float | None) -> Exact:
    """For other solvers, whose effort needs no check: that would import pydantic."""
    exact = Exact()
    exact.effort = None if effort is None else float(effort)
    return exact


class Lagrange(shelfspace.Solver):
    """Several shelves: a price for each gives a bound, then a few at a time are filled again exactly."""

    name = "lagrange"
    features = ("several_shelves", "non_convex", "optional_products")
    requires = ("numba",)
    iterations: Annotated[int, Ge(1)] | None = DEFAULT_REFILLS

    def warm_up(self) -> None:
        import_module("shelfspace_exact.lagrange")

    def hands_over_to(self, problem: shelfspace.Problem) -> str | None:
        return Exact.name if len(problem.shelves) == 1 else None

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan:
        from shelfspace_exact import lagrange, one_shelf

        if len(problem.shelves) == 1:
            return one_shelf.solve(problem, run)
        unbounded = sys.maxsize if math.isfinite(run.time_left) else DEFAULT_REFILLS
        return lagrange.solve(problem, run, self.iterations or unbounded)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Exact, Lagrange]
