"""The default solver, which hands each problem to the bundled solver that measured best on its kind."""

from typing import Any

import shelfspace
from shelfspace_annealing import Anneal
from shelfspace_exact import Exact, Lagrange
from shelfspace_milp import Milp
from shelfspace_rules import RelaxRound

#: Up to this many pairs of product and shelf, `milp` proves the optimum within about a second.
_SMALL = 32
_MILP_SECONDS = 5.0
#: A refill takes time in proportion to the cost table; this many entries in all take a few seconds.
_REFILLED_ENTRIES = 2 * 10**8
#: About a second's worth on a few hundred products.
_MOST_REFILLS = 2500
_ONE_SHELF = "auto: one shelf, so the optimum is quick to prove"


class Auto(shelfspace.Solver):
    """Picks a solver by the problem's features and size, and ends in a sensible time."""

    name = "auto"
    features = shelfspace.FEATURES

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> Any:
        try:
            return self._best_suited(problem, run)
        except shelfspace.Unsupported as refusal:
            return run.delegate(RelaxRound(), problem, f"auto: a rule of thumb, as {refusal}")

    def _best_suited(self, problem: shelfspace.Problem, run: shelfspace.Run) -> Any:
        if "coupled" in problem.features:
            return run.delegate(Anneal(), problem, "auto: substitution couples the products")
        if "several_shelves" not in problem.features:
            return run.delegate(Exact(), problem, _ONE_SHELF)
        if problem.units_per_facing.size <= _SMALL and run.time_left >= _MILP_SECONDS:
            return run.delegate(
                Milp(patience=10), problem, "auto: few enough products and shelves for a proof"
            )
        refills = min(max(_REFILLED_ENTRIES // problem.cost_table.costs.size, 20), _MOST_REFILLS)
        return run.delegate(
            Lagrange(iterations=refills), problem, "auto: several shelves, and a proof would take long"
        )

    def solve_stack(self, stack: shelfspace.Stack, run: shelfspace.Run) -> shelfspace.Plan | None:
        return run.delegate(Exact(), stack, _ONE_SHELF)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Auto]
