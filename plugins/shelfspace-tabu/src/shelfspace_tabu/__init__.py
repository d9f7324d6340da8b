"""A tabu search for one shelf."""

import math
from itertools import count
from typing import Annotated

from annotated_types import Ge

import shelfspace
from shelfspace_tabu.search import Search

_ITERATIONS = 1000


class Tabu(shelfspace.Solver):
    """Make the best exchange of facings that does not undo a recent one."""

    name = "tabu"
    features = ("optional_products", "non_convex")

    iterations: Annotated[int, Ge(0)] | None = _ITERATIONS
    tenure: Annotated[int, Ge(1)] = 5
    candidates: Annotated[int, Ge(1)] = 30

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> None:
        budget = self.iterations
        if budget is None and math.isinf(run.time_left):
            budget = _ITERATIONS
        search = Search(problem, run.rng, self.tenure, self.candidates)
        run.report(search.facings, iteration=0)
        for iteration in count(1) if budget is None else range(1, budget + 1):
            if run.time_left <= 0:
                break
            if search.step(iteration):
                run.report(search.facings, iteration=iteration)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Tabu]
