"""The core trusts no solver: it checks each plan in integers and computes its objective again."""

import math
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np

from shelfspace.model import sums
from shelfspace.model.arrays import Flags, Floats, Ints, frozen
from shelfspace.model.dimensions import length_text
from shelfspace.model.plan import NO_SHELF, Plan
from shelfspace.model.positions import NOWHERE
from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Job, Outcome, Status

#: A bound may exceed a plan's objective by the first share of it through rounding, and by the second share
#: of it, or of 1, through the tolerances that HiGHS, CBC, SCIP and Gurobi have by default.
_ROUNDING, _ENGINE_TOLERANCE = 1e-8, 1e-6


class BrokenRule(Exception):
    """A solver's answer is not a plan for the problem."""


class Figures(NamedTuple):
    """What a plan means for each product, as the fields of an `Outcome` and in their order."""

    facings: Ints
    shelves: Ints
    daily_demand: Floats
    lost_sales: Floats
    fill_rate: Floats
    days_of_supply: Floats

    def of_rows(self, rows: slice) -> "Figures":
        return Figures._make([column[rows] for column in self])


def judge(problem: Problem, job: Job, plan: Plan) -> Outcome:
    """All that follows from a plan. The caller adds how the run went."""
    facings, shelves, positions = _checked_plan(problem, plan)
    costs, by_product = figures(problem, facings, shelves)
    objective = float(costs.sum())
    if not math.isfinite(objective):
        raise BrokenRule(f"the distribution {problem.demand.distribution.name} gives a loss of {objective}")
    bound = _checked_bound(problem, plan.bound, objective)
    status: Status = "optimal" if bound is not None and problem.is_optimal(objective, bound) else "feasible"
    figured = (job.solver, job.seed, status, None, 0.0, objective, bound, *by_product)
    return Outcome(*figured, _positions=positions, _without_blocks=[] if problem.blocks else None)


def figures(problem: Problem, facings: Ints, shelves: Ints) -> tuple[Floats, Figures]:
    """Each product's cost, and its other figures."""
    demand, lost, costs = problem._evaluate(facings, shelves)
    stock = problem.units_per_facing[np.arange(facings.size), shelves] * facings.astype(np.float64)
    sold = np.where(demand > 0, demand, np.nan)
    return costs, Figures(
        facings=frozen(facings),
        shelves=frozen(shelves),
        daily_demand=demand,
        lost_sales=lost,
        fill_rate=np.fmin(np.maximum(1 - lost / sold, 0), 1),
        days_of_supply=stock / sold,
    )


def feasible_plan(problem: Problem, plan: Plan) -> tuple[Ints, Ints]:
    return _checked_plan(problem, plan)[:2]


def _checked_plan(problem: Problem, plan: Plan) -> tuple[Ints, Ints, Ints | None]:
    facings = whole_numbers(problem, plan.facings, "facings")
    placed = facings != 0
    shelves = np.zeros(facings.size, np.int64)
    if plan.shelves is not None:
        shelves = whole_numbers(problem, plan.shelves, "shelves") * placed
        if (lost := (shelves < 0) | (shelves >= len(problem.shelves))).any():
            raise _broken(
                problem, lost, f"has facings on shelf {shelves[lost][0]}, which is no shelf's index"
            )
    elif len(problem.shelves) > 1 and placed.any():
        raise BrokenRule("the plan does not say which shelf each product stands on")

    _check_widths(problem, facings, shelves)
    where = np.arange(facings.size), shelves
    fewest, most = problem.shelf_min_facings[where], problem.shelf_max_facings[where]
    if (wrong := ((facings < fewest) | (facings > most)) & (placed | problem.required)).any():
        count, low, high, shelf = (column[wrong][0] for column in (facings, fewest, most, shelves))
        if count < low:
            raise _broken(problem, wrong, f"has {count} facings, below its minimum of {low}")
        limit = (
            f"above its maximum of {high}" if high else f"but may not stand on shelf {problem.shelves[shelf]}"
        )
        raise _broken(problem, wrong, f"has {count} facings, {limit}")
    if problem.constraints:
        _check_constraints(problem, facings, shelves)
    shelves = np.where(placed, shelves, NO_SHELF)
    return facings, shelves, _checked_positions(problem, facings, shelves, plan.positions)


def _checked_positions(problem: Problem, facings: Ints, shelves: Ints, given: object) -> Ints | None:
    if given is None and problem.blocks is None:
        return None
    arranger = problem._arranger(facings, shelves)
    if given is None:
        if arranger.fault(positions := arranger.arranged(None)):
            raise BrokenRule("the plan has no positions, and its blocks do not fit in the order of the table")
        return frozen(positions)
    with suppress(TypeError, ValueError):  # What stands for a product without a facing does not matter.
        if np.shape(cells := np.array(given, object)) == facings.shape:
            given = np.where(facings > 0, cells, NOWHERE).tolist()
    positions = whole_numbers(problem, given, "positions")
    if fault := arranger.fault(positions):
        raise BrokenRule(fault)
    return frozen(arranger.sorted(positions))


def _check_constraints(problem: Problem, facings: Ints, shelves: Ints) -> None:
    totals = sums.totals(problem, facings, shelves)
    for row in np.flatnonzero(totals > problem.allowance):
        owner = sums.owners(problem)[row]
        raise BrokenRule(
            f'the plan breaks the constraint "{owner}": its sum is {totals[row]:.12g}, above '
            f"the limit of {problem.limits[row]:.12g}"
        )


def whole_numbers(problem: Problem, answer: object, what: str) -> Ints:
    try:
        numbers = np.asarray(answer)
    except (TypeError, ValueError):
        numbers = np.asarray(None)
    if numbers.dtype.kind not in "iuf" or numbers.ndim != 1:
        raise BrokenRule(f"the {what} are not a list of numbers, one a product: {answer!r:.60}")
    if numbers.size != len(problem.products):
        raise BrokenRule(f"the plan has {what} for {numbers.size} products, not for {len(problem.products)}")
    if numbers.dtype.kind != "i":
        wrong = (numbers != np.floor(numbers)) | (np.abs(numbers) >= 2.0**63)
        if wrong.any():
            raise _broken(problem, wrong, f"has {what} {numbers[wrong][0]}, which is not a whole number")
    return numbers.astype(np.int64)


def _check_widths(problem: Problem, facings: Ints, shelves: Ints) -> None:
    if facings.min() < 0:
        raise _broken(problem, facings < 0, f"has a negative number of facings, {facings[facings < 0][0]}")
    # Python's integers take over where NumPy's could overflow.
    kind = np.int64 if facings @ problem.widths.astype(np.float64) < 2.0**62 else object
    used = np.zeros(len(problem.shelves), kind)
    np.add.at(used, shelves, facings.astype(kind) * problem.widths.astype(kind))
    for shelf in np.flatnonzero(used > problem.shelf_widths):
        need, width = (length_text(x[shelf], problem.width_scale) for x in (used, problem.shelf_widths))
        name = f"shelf {problem.shelves[shelf]}" if len(problem.shelves) > 1 else "the shelf"
        raise BrokenRule(f"the plan is overfull: it needs a width of {need} but {name} is {width} wide")


def _checked_bound(problem: Problem, claimed: object, objective: float) -> float | None:
    if claimed is None:
        return None
    if not isinstance(claimed, int | float | np.integer | np.floating) or math.isnan(claimed):
        raise BrokenRule(f"the bound {claimed!r:.60} is not a number")
    bound = float(claimed)
    if (standing := standing_bound(problem, bound, objective)) is None:
        raise BrokenRule(f"the bound {bound:.12g} is above the objective of its own plan, {objective:.12g}")
    return standing if math.isfinite(standing) else None


class Tolerant(Protocol):
    """A problem, or what a study has stored of one."""

    def is_optimal(self, objective: float, bound: float) -> bool: ...


def standing_bound(problem: Tolerant, bound: float, objective: float) -> float | None:
    """What remains of a bound beside a checked plan's objective; None if the plan shows it to be false.

    An excess beyond rounding shows that an engine's tolerance is at work. The bound is then lowered by
    all of that tolerance, as cutting it to the objective would make a proof out of an error.
    """
    if bound <= objective:
        return bound
    if math.isinf(bound):
        return None
    if problem.is_optimal(bound, objective) or bound - objective <= _ROUNDING * abs(objective):
        return objective
    weakened = bound - _ENGINE_TOLERANCE * max(abs(objective), 1)
    return None if weakened > objective else min(weakened, 2 * objective - bound)


def _broken(problem: Problem, wrong: Flags, what: str) -> BrokenRule:
    return BrokenRule(f'product "{problem.products[wrong.argmax()]}" {what}')
