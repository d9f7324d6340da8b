"""Everything shown for one problem: its drawing, its figures, and the plans that it is measured against."""

from dataclasses import dataclass

from shelfspace.errors import InputError
from shelfspace.extending.registry import load_registry
from shelfspace.extending.spec import Spec
from shelfspace.model.problem import Problem
from shelfspace.plans import insights
from shelfspace.plans.blocks import block_price
from shelfspace.plans.changes import present_plan, uncounted_moves
from shelfspace.plans.frontier import frontier
from shelfspace.plans.misfit import present_fault
from shelfspace.plans.report.planogram.bays import bays_of
from shelfspace.plans.report.planogram.curve import Curve, curve_of
from shelfspace.plans.report.planogram.drawing import Canvas, Panel, draw
from shelfspace.plans.report.planogram.items import Item, items_of
from shelfspace.plans.report.planogram.lettering import clean
from shelfspace.plans.report.planogram.patches import patches_of
from shelfspace.plans.resolving import Resolver
from shelfspace.plans.solved import Solved
from shelfspace.running.attempt import attempt
from shelfspace.running.outcome import Job


@dataclass(frozen=True)
class Saving:
    """What the plan saves over another, whose objective is `against`. It is negative for a worse plan."""

    against: float
    amount: float

    @property
    def share(self) -> float | None:
        return self.amount / self.against if self.against > 0 else None


def baseline_spec() -> Spec | str:
    """The planners' usual rule, or why it cannot be had."""
    try:
        return load_registry().spec("proportional")
    except InputError as error:
        return str(error)


def is_tie(problem: Problem, against: float, amount: float) -> bool:
    """Whether an objective that is `amount` from `against`, either way, is as good within the tolerance."""
    return problem.is_optimal(against + abs(amount), against)


def saving_over(baseline: Spec | str, result: Solved) -> Saving | str:
    """The saving over the baseline, or why there is none. Observers do not hear of this run."""
    if isinstance(baseline, str):
        return baseline
    if result.problem.constraints:
        return "it knows no constraints"
    outcome = attempt(result.problem, Job(0, baseline))
    if outcome.objective is None or result.objective is None:
        return f"{outcome.status}: {outcome.message}"
    amount = outcome.objective - result.objective
    return Saving(outcome.objective, 0.0 if is_tie(result.problem, outcome.objective, amount) else amount)


class Sheet:
    def __init__(self, result: Solved, canvas: Canvas) -> None:
        problem = result.problem
        self.result = result
        self.title = clean(problem.label)
        self.unit: str = problem._details.unit or ""
        self.has_plan = result.facings is not None
        self.items: list[Item] = []
        self.panels: list[Panel] = []
        self.present = present_plan(result) if self.has_plan else None
        self.present_fault = present_fault(problem)
        self.uncounted_moves = uncounted_moves(problem)
        self.lacks_depths = problem._details.lacks_depths
        self.patches = patches_of(result) if self.has_plan else []
        self.price = block_price(result)
        if self.has_plan:
            self.items = items_of(result, self.present, self.patches)
            self.panels, self._scale = draw(bays_of(problem, self.items, self.patches), canvas)
        self.left_out = [item for item in self.items if not item.facings]
        self.facings = sum(item.facings for item in self.items)
        self.lost_sales = sum(item.lost_sales for item in self.items)

    @property
    def contents(self) -> str:
        counts = {"facing": self.facings, "product": len(self.items) - len(self.left_out)}
        return " of ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())

    @property
    def fill_rate(self) -> float | None:
        rates, demand = self.result.fill_rate, self.result.daily_demand
        if rates is None or demand is None or not demand.any():
            return None
        return float(rates @ demand / demand.sum())

    @property
    def counts_units(self) -> bool:
        """Whether the objective is the units lost, with no values or demand effects in it."""
        problem = self.result.problem
        return bool((problem.values == 1).all()) and not problem.features & {"non_convex", "coupled"}

    @property
    def names(self) -> dict[str, str]:
        return {item.product: item.name for item in self.items if item.name}

    @property
    def marks(self) -> str:
        if not any(item.change and item.facings for item in self.items):
            return ""
        return "Tags mark the changes: facings gained or lost, moved (M) and new (N)."

    @property
    def key(self) -> str:
        """What the colours of the bands stand for, and where they are."""
        return (
            "Risk of selling out, at each product's foot:"
            if self.patches
            else "Risk of selling out before the next delivery:"
        )

    @property
    def edges(self) -> str:
        if self.patches:
            column = clean(self.result.problem._details.block_column)
            return f"Each {column} has a block of its own colour, named on the shelf's edge."
        return "Brands are named on the shelf's edge." * any(item.brand for item in self.items)

    @property
    def caption(self) -> str:
        if not self._scale.has_heights:
            return "Widths are to scale; heights are not."
        if all(item.height for item in self.items if item.facings):
            return "Widths and heights are to scale."
        return "Widths are to scale, and heights where they are given."

    def shelf_uses(self) -> list[insights.ShelfUse]:
        return insights.shelf_uses(self.result)

    def charges(self) -> list[tuple[str, float]]:
        return insights.charges(self.result)

    def curve(self, resolver: Resolver) -> Curve | None:
        return curve_of(frontier(self.result, self.present, resolver)) if self.present else None

    def saving(self, baseline: Spec | str) -> Saving | str:
        return saving_over(baseline, self.result)
