"""The solver for problems with blocks: choose the rectangles, then fill them."""

from importlib import import_module
from typing import Annotated, Self

from annotated_types import Ge

import shelfspace

__all__ = ["BlockSearch"]


class BlockSearch(shelfspace.Solver):
    """Keeps each block in a rectangle: anneals the rectangles over what is known of their best fillings.

    The bound is that of `exact` without the blocks, so a plan is proven only where they cost nothing.
    """

    name = "blocks"
    features = (*shelfspace.FEATURES, "constraints", "blocks")
    requires = ("numba",)

    #: Rounds of the search. None uses all of a time limit, or else ends within a few seconds.
    iterations: Annotated[int, Ge(1)] | None = None

    def within(self, patience: int | None = None, start: shelfspace.Plan | None = None) -> Self:
        """For a caller with other means: give up after `patience` rounds without a plan; improve a plan."""
        vars(self)["_within"] = patience, start
        return self

    def warm_up(self) -> None:
        import_module("shelfspace_blocks.search")

    def hands_over_to(self, problem: shelfspace.Problem) -> str | None:
        return None if problem.blocks else "exact"

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_blocks import search

        return search.solve(problem, run, self.iterations, *vars(self).get("_within", (None, None)))


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [BlockSearch]
