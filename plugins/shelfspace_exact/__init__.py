"""Our own compiled algorithms: `exact` for one shelf, and `lagrange`, built on it, for several."""

import math
import sys
from importlib import import_module
from typing import Annotated

from annotated_types import Ge

import shelfspace

DEFAULT_REFILLS = 1000


class Exact(shelfspace.Solver):
    """The proven optimum of one shelf, by dynamic programming."""

    name = "exact"
    features = ("non_convex", "optional_products")
    deterministic = True
    requires = ("numba",)

    def warm_up(self) -> None:
        import_module("shelfspace_exact.one_shelf").warm_up()

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan:
        from shelfspace_exact import one_shelf

        return one_shelf.solve(problem, run)

    def solve_stack(self, stack: shelfspace.Stack, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_exact import stacks

        return stacks.solve(stack)


class Lagrange(shelfspace.Solver):
    """Several shelves: a price for each gives a bound, then a few at a time are filled again exactly."""

    name = "lagrange"
    features = ("several_shelves", "non_convex", "optional_products")
    requires = ("numba",)
    iterations: Annotated[int, Ge(1)] | None = DEFAULT_REFILLS

    def warm_up(self) -> None:
        import_module("shelfspace_exact.shelves.search")

    def hands_over_to(self, problem: shelfspace.Problem) -> str | None:
        return Exact.name if len(problem.shelves) == 1 else None

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan:
        from shelfspace_exact import one_shelf
        from shelfspace_exact.shelves import search

        if len(problem.shelves) == 1:
            return one_shelf.solve(problem, run)
        unbounded = sys.maxsize if math.isfinite(run.time_left) else DEFAULT_REFILLS
        return search.solve(problem, run, self.iterations or unbounded)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Exact, Lagrange]
