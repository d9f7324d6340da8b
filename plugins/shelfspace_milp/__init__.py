"""The problem as a mixed-integer linear programme, stated in Pyomo and solved by HiGHS."""

from __future__ import annotations

from typing import Annotated

from annotated_types import Gt

import shelfspace

__all__ = ["Milp"]


class Milp(shelfspace.Solver):
    """A mixed-integer programme with a breakpoint at every whole facing, so exact.

    Each shelf's width gets a price, which gives a Lagrangian bound and a first plan. A number of facings
    whose reduced cost exceeds the gap between the two is in no better plan, and HiGHS gets the rest:
    the likeliest first, as a better plan rules out more. If time runs out, the answer is the best plan
    with a valid bound.
    """

    name = "milp"
    features = ("several_shelves", "optional_products", "non_convex")
    deterministic = True
    requires = ("pyomo", "highspy")

    #: Rule out by reduced cost what the bound decides. If false, HiGHS gets every facing.
    reduce: bool = True
    #: Seconds to spend on a run that has no time limit. None goes on until the optimum is proven.
    patience: Annotated[float, Gt(0)] | None = 60.0

    def warm_up(self) -> None:
        from shelfspace_milp import highs, search  # noqa: F401

        highs.warm_up()

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan:
        from shelfspace_milp.search import Search

        return Search(problem, run, self.patience).solve(self.reduce)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Milp]
