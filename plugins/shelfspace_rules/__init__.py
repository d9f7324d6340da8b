"""The rules that planners use today: four ways to plan, as baselines, and the constraint `share`.

Each baseline is deterministic, plans as if there were no substitution, and proves nothing, so it gives no
bound. On several shelves it first gives each product a shelf (see `shelving`), then fills each by its rule.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from importlib import import_module
from typing import ClassVar

import shelfspace
from shelfspace_rules.share import Share

__all__ = ["DaysOfSupply", "Greedy", "Proportional", "RelaxRound", "Share"]


class _Rule(shelfspace.Solver):
    features: ClassVar[Collection[str]] = ("several_shelves", "optional_products", "non_convex", "coupled")
    deterministic = True
    #: The module whose `fill` states the rule for one shelf.
    _module: ClassVar[str]

    def warm_up(self) -> None:
        import_module(f"{__name__}.{self._module}")

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_rules.shelving import plan_by

        fill = import_module(f"{__name__}.{self._module}").fill
        problem = problem.without_substitution()
        if problem.blocks:
            from shelfspace_rules.columns import plan_in_columns

            return plan_in_columns(partial(fill, problem, run), problem, problem.blocks)
        return plan_by(partial(fill, problem, run), problem)


class Proportional(_Rule):
    """Space follows sales.

    From the minimums, each next facing that fits goes to the product furthest below its share of the
    width, until none fits. Shares are those of mean sales, or equal if nothing sells. A tie goes to the
    product listed first. Blocks are columns of full height, as wide as their share of the sales.
    """

    name = "proportional"
    features = (*_Rule.features, "blocks")
    _module = "proportional"


class DaysOfSupply(_Rule):
    """Give all products about the same days of supply.

    From the minimums, each next facing that fits goes to the product whose stock covers the fewest days
    of mean sales, until none fits. A tie goes to the better seller; what never sells gets its minimum.
    """

    name = "days-of-supply"
    _module = "days_of_supply"


class Greedy(_Rule):
    """Add the facing that saves most for its width, again and again.

    It starts from the minimums, and ends when no facing that fits saves anything.
    """

    name = "greedy"
    _module = "greedy"


class RelaxRound(_Rule):
    """Round the continuous optimum to fit.

    With fractional facings allowed, a price of width is sought at which the products together ask for
    the whole shelf. Their facings are rounded down, then up by largest remainder while they fit.
    """

    name = "relax-round"
    _module = "relax_round"


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Proportional, DaysOfSupply, Greedy, RelaxRound]


@shelfspace.hookimpl
def shelfspace_constraints() -> list[type[shelfspace.Constraint]]:
    return [Share]
