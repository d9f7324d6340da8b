"""Hundreds of small shelves in one call, on a cost table of only the facings that are likely to matter."""

from dataclasses import replace

import numpy as np

from shelfspace import Floats, Ints, Plan, Stack, compiled
from shelfspace_exact.knapsack import knapsack
from shelfspace_exact.one_shelf import facings_to_cover

_MOST_ENTRIES = 4_000_000
#: How many deviations beyond an even share of the shelf the rows go at first.
_FIRST_MARGIN = 1.5
#: States kept and looked at: milliseconds at most, as a hard shelf gets a run of its own afterwards.
_EFFORT = 1 << 9, 500_000


def solve(stack: Stack) -> Plan | None:
    """Shelves on which a cut row may have hidden a better plan are solved again with whole rows."""
    problem, counts = stack.problem, np.diff(stack.starts)
    fewest, most = problem.shelf_min_facings[:, 0], problem.max_facings
    if np.minimum(most, facings_to_cover(problem, 7.5)).sum() > _MOST_ENTRIES:
        return None
    mean, spread = (
        np.add.reduceat(problem.widths * facings_to_cover(problem, deviations), stack.starts[:-1])
        for deviations in (0, 1)
    )
    even_share = np.clip((stack.shelf_widths - mean) / np.maximum(spread - mean, 1), 0, 50)
    caps = (
        np.ceil(facings_to_cover(problem, (even_share + _FIRST_MARGIN).repeat(counts))).astype(np.int64) + 1
    )

    facings, bounds = np.zeros(fewest.size, np.int64), np.full(counts.size, np.nan)
    for cap in (np.maximum(caps, fewest + 1), most):
        if (unsolved := np.isnan(bounds)).any():
            cap = np.minimum(cap, most) * unsolved.repeat(counts)
            table = replace(problem, shelf_max_facings=cap[:, None]).cost_table
            last = table.last.ravel()
            rows = table.costs, table.start.ravel(), last, problem.widths, (last == cap) & (cap < most)
            _solve_each(*rows, stack.starts, stack.shelf_widths, True, *_EFFORT, facings, bounds)
    return Plan(facings, bound=bounds)


@compiled
def _solve_each(
    costs: Floats,
    start: Ints,
    last: Ints,
    widths: Ints,
    is_cut: np.typing.NDArray[np.bool_],
    starts: Ints,
    capacities: Ints,
    convex: bool,
    beam: int,
    work: int,
    facings: Ints,
    bounds: Floats,
) -> None:
    """Write the plan and bound of each shelf that has no bound yet, if it proves optimal."""
    for shelf in range(len(capacities)):
        first, end = starts[shelf], starts[shelf + 1]
        is_open = np.isnan(bounds[shelf])
        for product in range(first, end):
            is_open &= costs[start[product] + last[product]] < np.inf
        if not is_open:
            continue
        capacity = capacities[shelf]
        plan, cost, bound, price = knapsack(
            costs,
            start[first:end],
            last[first:end],
            widths[first:end],
            capacity,
            convex,
            facings[:0],
            beam,
            work,
        )
        # By convexity, facings past a cut cost at least the reduced cost at the cut above the relaxation.
        relaxed, beyond = -price * capacity, np.inf
        for product in range(first, end):
            facings[product], lowest, priced = plan[product - first], np.inf, np.inf
            for count in range(last[product] + 1):
                priced = costs[start[product] + count] + price * widths[product] * count
                lowest = min(lowest, priced)
            relaxed += lowest
            if is_cut[product]:
                beyond = min(beyond, priced - lowest)
        if beyond > max(cost - relaxed, 0.0) and cost - bound <= 1e-9 * cost:
            bounds[shelf] = bound
