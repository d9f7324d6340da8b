"""The `anneal` solver and its one option."""

from __future__ import annotations

from importlib import import_module
from typing import Literal

import shelfspace
from shelfspace_annealing.pacing import Iterations


class Anneal(shelfspace.Solver):
    """Simulated annealing with nothing to tune, for any problem."""

    name = "anneal"
    features = ("several_shelves", "optional_products", "non_convex", "coupled", "constraints")
    requires = ("numba",)

    iterations: Iterations | Literal["auto"] | None = "auto"

    def warm_up(self) -> None:
        import_module("shelfspace_annealing.search.driver")

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_annealing.search import driver

        return driver.anneal(problem, run, self.iterations)
