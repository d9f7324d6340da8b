"""A plan's blocks: where each stands, and what they cost together."""

import math
from dataclasses import dataclass

from shelfspace.model.blocks import Rectangle
from shelfspace.plans.insights import plan_of, positions_of
from shelfspace.plans.resolving import Resolver
from shelfspace.plans.solved import Solved


@dataclass(frozen=True)
class Price:
    """How much more is lost than under the best plan found without blocks, which loses `without`."""

    amount: float
    without: float
    #: Whether that plan is proven optimal.
    is_proven: bool

    @property
    def share(self) -> float | None:
        return self.amount / self.without if self.without > 0 else None

    @property
    def against(self) -> str:
        return f"{'the optimum' if self.is_proven else 'the best plan found'} without blocks"

    def __str__(self) -> str:
        share = "" if self.share is None else f" ({self.share:.1%})"
        return f"{self.amount:.6g} a day{share} more than {self.against}, {self.without:.8g}"


def rectangles(result: Solved) -> list[Rectangle]:
    """From left to right in each bay."""
    problem, (facings, shelves) = result.problem, plan_of(result)
    if problem.blocks is None:
        return []
    found = problem.blocks._rectangles(shelves, positions_of(result), facings * problem.widths)
    return sorted(found, key=lambda it: (it.bay, it.left, it.lowest))


def block_price(result: Solved) -> Price | None:
    """It takes a run of the default solver, once for all the outputs of a result."""
    if result.objective is None or (known := result._without_blocks) is None:
        return None
    if not known:
        known.append(Resolver(math.inf, math.inf).solve(result.problem.without_blocks()))
    if (free := known[0]).objective is None:
        return None
    is_tie = result.problem.is_optimal(result.objective, free.objective)
    without = result.objective if is_tie else free.objective
    return Price(result.objective - without, without, free.status == "optimal")
