"""The knapsack with growing effort, on a cost table that is kept small."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shelfspace import CostTable, Floats, Ints, Plan, Problem, Run
from shelfspace_exact.knapsack import knapsack
from shelfspace_exact.windows import Windows

#: States kept and states looked at, in each try. The last takes about 200 MB.
_EFFORTS = ((1 << 9, 4 * 10**6), (1 << 13, 10**8), (1 << 16, 2 * 10**8), (1 << 19, 4 * 10**8))
#: A rate that a slow, busy machine still reaches.
_STATES_A_SECOND = 1.5e7
_SMALL_TABLE = 300_000
_LONG_ROW = 200
_NO_PLAN = np.zeros(0, np.int64)
#: The rows of one product, read-only as a table's are.
_COST, _ZERO, _ONE = (np.broadcast_to(np.array([value]), 1) for value in (0.0, 0, 1))


def warm_up() -> None:
    """A first call does more than compile or load the kernel, and none of that is the solver's time."""
    knapsack(_COST, _ZERO, _ZERO, _ONE, 0, True, _NO_PLAN, 1, 1)


def solve(problem: Problem, run: Run) -> Plan:
    if problem.max_facings.sum(dtype=np.float64) > _SMALL_TABLE and not problem.cost_terms:
        elasticities = problem.space_elasticities
        if elasticities is not None and 0 <= elasticities.min() <= elasticities.max() <= 1:
            return _within_growing_caps(problem, run)
        entries = np.minimum(problem.max_facings, facings_to_cover(problem, 7.5)).sum()
        if not problem.features and entries > max(_SMALL_TABLE, _LONG_ROW * len(problem.products)):
            return _within_windows(problem, run)
    return _optimise(problem, problem.cost_table, problem.shelf_width, run, run.report)[0]


def _optimise(
    problem: Problem, table: CostTable, capacity: int, run: Run, report: Callable[..., object]
) -> tuple[Plan, float, float]:
    """The best plan that the time allows, its cost, and the critical price."""
    rows = (table.costs, table.start.ravel(), table.last.ravel(), problem.widths)
    facings, bound = _NO_PLAN, -np.inf
    for beam, work in _EFFORTS:
        work = int(min(work, run.time_left * _STATES_A_SECOND))
        facings, cost, proven, price = knapsack(*rows, capacity, not problem.features, facings, beam, work)
        bound = max(bound, proven)
        if problem.is_optimal(cost, bound) or not run.time_left:
            break
        report(facings, bound=bound)
    return Plan(facings, bound=bound), cost, price


def facings_to_cover(problem: Problem, deviations: float) -> Floats:
    """The facings that hold the mean demand and so many deviations; at 7.5, nothing is lost."""
    demand = problem.demand
    stock = demand.mean * demand.days + deviations * demand.std * np.sqrt(demand.days)
    return stock / np.maximum(problem.units_per_facing[:, 0], 1)


def _within_windows(problem: Problem, run: Run) -> Plan:
    """For fast sellers with thousands of facings each: tabulate only around the relaxation's plan."""
    windows = Windows.around_relaxation(problem, run)
    run.report(windows.centre, bound=windows.relaxed)
    capacity = problem.shelf_width - int(windows.low @ problem.widths)
    plan, *_ = _optimise(problem, windows.table, capacity, run, lambda z, bound: run.report(z + windows.low))
    return Plan(plan.facings + windows.low, bound=min(plan.bound or 0.0, windows.bound_outside))


def _within_growing_caps(problem: Problem, run: Run) -> Plan:
    """Under space elasticity every facing saves something, so a whole row would span the shelf.

    Cap the rows, and lift a cap unless the facings beyond it are priced out even if they lose no sale.
    """
    widths, products = problem.widths, np.arange(len(problem.products))
    even_share = problem.shelf_width // int(widths.sum())
    caps = np.maximum(2 * problem.shelf_min_facings[:, 0], 4 * even_share + 8)

    def priced(facings: Ints, price: float) -> Floats:
        """At most the true cost with the width paid for, and convex, as no elasticity exceeds 1."""
        lost_nothing = problem.values * (problem.demand.mean - problem.daily_demand(products, facings))
        return lost_nothing + price * widths * facings

    while True:
        caps = np.minimum(caps, problem.max_facings)
        table = replace(problem, shelf_max_facings=caps[:, None]).cost_table
        plan, cost, price = _optimise(
            problem, table, problem.shelf_width, run, lambda z, bound: run.report(z)
        )
        owners, facings, _ = table.entries()
        cheapest = np.minimum.reduceat(table.costs + price * widths[owners] * facings, table.start[:, 0])
        gap = cost - (cheapest.sum() - price * problem.shelf_width)
        beyond = priced(caps + 1, price)
        in_doubt = (beyond - cheapest < gap) | (priced(caps + 2, price) < beyond)
        in_doubt &= (caps < problem.max_facings) & (table.last[:, 0] == caps)
        if not in_doubt.any():
            return plan
        if not run.time_left:
            return Plan(plan.facings)
        run.report(plan.facings)
        caps = np.where(in_doubt, 4 * caps, caps)
