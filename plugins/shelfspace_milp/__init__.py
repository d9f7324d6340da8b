"""The problem as a mixed-integer linear programme, stated in Pyomo and solved by HiGHS or another engine."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from annotated_types import Gt

import shelfspace

__all__ = ["Milp"]


class Milp(shelfspace.Solver):
    """A mixed-integer programme with a breakpoint at every whole facing, so exact.

    Each shelf's width and each constraint get a price, which gives a Lagrangian bound. A number of facings
    whose reduced cost exceeds the gap between the two is in no better plan, and the engine gets the
    rest: the likeliest first, as a better plan rules out more. If time runs out, the answer is the best
    plan with a valid bound.
    """

    name = "milp"
    features = ("several_shelves", "optional_products", "non_convex", "constraints", "blocks")
    deterministic = True
    requires = ("pyomo", "highspy")

    #: Rule out by reduced cost what the bound decides. If false, the engine gets every facing.
    reduce: bool = True
    #: Seconds to spend on a run that has no time limit. None goes on until the optimum is proven.
    patience: Annotated[float, Gt(0)] | None = 60.0
    #: Pyomo's name for the MILP solver to use.
    engine: str = "highs"

    def __init__(self, /, **given: Any) -> None:
        super().__init__(**given)
        self.engine = self.engine.lower()
        self._check_engine()

    def _check_engine(self) -> None:
        if self.engine != "highs":
            from shelfspace_milp import engines

            engines.check(self.engine)

    def warm_up(self) -> None:
        from shelfspace_milp import highs, search  # noqa: F401

        highs.warm_up()
        self._check_engine()  # Again, as a worker may be on another machine.

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_milp.search import Search

        if problem.blocks:
            from shelfspace_milp.with_blocks import BlockSearch

            return BlockSearch(problem, run, self.patience, self.engine).solve()
        return Search(problem, run, self.patience, self.engine, self.reduce).solve()


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Milp]


@shelfspace.hookimpl
def shelfspace_model_writers() -> dict[str, Callable[[shelfspace.Problem, Path], None]]:
    return {".lp": _write, ".mps": _write}


def _write(problem: shelfspace.Problem, path: Path) -> None:
    from shelfspace_milp.exporting import write

    if unstated := problem.features.difference(Milp.features):
        causes = ("substitution" if feature == "coupled" else feature for feature in sorted(unstated))
        raise shelfspace.Unsupported(f"the MILP does not state {' or '.join(causes)}, so leave that out")
    write(problem, path)
