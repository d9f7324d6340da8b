"""Hundreds of small shelves in one call, on a cost table of only the facings that are likely to matter."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfspace import CostTable, Floats, Ints, Plan, Problem, Stack, compiled
from shelfspace_exact.guess import likely_windows
from shelfspace_exact.knapsack import knapsack
from shelfspace_exact.one_shelf import facings_to_cover
from shelfspace_exact.portions import portions
from shelfspace_exact.windows import table_between

_MOST_ENTRIES, _PORTION = 4_000_000, 1_000_000
#: States kept and looked at in each try: milliseconds at most, as a hard shelf then gets a run of its own.
_FIRST_EFFORT, _SECOND_EFFORT = (1 << 9, 500_000), (1 << 12, 2_000_000)


class _CutRows(NamedTuple):
    """Product i with `low[i]` + z facings costs `costs[start[i] + z]`, for z up to `last[i]`."""

    costs: Floats
    start: Ints
    last: Ints
    low: Ints
    #: Whether fewer facings than the row's first are allowed, and whether more than its last could pay.
    is_cut_below: NDArray[np.bool_]
    is_cut_above: NDArray[np.bool_]

    @classmethod
    def of(
        cls, table: CostTable, low: Ints, below: NDArray[np.bool_], above: NDArray[np.bool_]
    ) -> "_CutRows":
        return cls(table.costs, table.start.ravel(), table.last.ravel(), low, below, above)


def solve(stack: Stack) -> Plan | None:
    """Shelves on which a cut row may have hidden a better plan are solved again with whole rows."""
    problem, counts, is_convex = stack.problem, np.diff(stack.starts), not stack.problem.features
    facings, bounds = np.zeros(problem.widths.size, np.int64), np.full(counts.size, np.nan)
    shelves = problem.widths, stack.starts, stack.shelf_widths, is_convex
    rows = None
    if is_convex:
        if np.minimum(problem.max_facings, facings_to_cover(problem, 7.5)).sum() > _MOST_ENTRIES:
            return None
        rows = _cut_rows(problem, *likely_windows(stack))
    elif (elasticities := problem.space_elasticities) is not None and elasticities.max() <= 1:
        rows = _capped_rows(stack)
    if rows:
        _solve_each(rows, *shelves, *_FIRST_EFFORT, facings, bounds)
        if not is_convex:  # A plan at a cap has a cost that is too low.
            at_cap = rows.is_cut_above & (facings >= rows.last - 1)
            bounds[np.logical_or.reduceat(at_cap, stack.starts[:-1])] = np.nan
    if (is_left := np.isnan(bounds)).any():
        last = _only(problem, is_left.repeat(counts)).useful_facings()[:, 0]
        entries = np.add.reduceat(last + 1.0, stack.starts[:-1])
        for portion in portions(is_left & (entries <= _PORTION), entries, _PORTION):
            is_wanted = np.isin(np.arange(counts.size), portion).repeat(counts)
            _solve_each(_whole_rows(problem, is_wanted), *shelves, *_SECOND_EFFORT, facings, bounds)
    return Plan(facings, bound=bounds)


def _only(problem: Problem, is_wanted: NDArray[np.bool_]) -> Problem:
    return replace(problem, shelf_max_facings=(problem.max_facings * is_wanted)[:, None])


def _cut_rows(problem: Problem, low: Ints, high: Ints) -> _CutRows:
    return _CutRows.of(
        table_between(problem, low, high), low, low > problem.min_facings, high < problem.max_facings
    )


def _capped_rows(stack: Stack) -> _CutRows | None:
    """Under space elasticity a whole row spans the shelf. End it with two entries that lose no sale.

    Such costs are below the true ones, and convex from there on, as no elasticity exceeds 1.
    """
    problem, needs = stack.problem, facings_to_cover(stack.problem, 1)
    covers = stack.shelf_widths / (np.add.reduceat(needs * problem.widths, stack.starts[:-1]) + 1e-100)
    wanted = 4 * needs * covers.repeat(np.diff(stack.starts)).clip(1) + problem.shelf_min_facings[:, 0] + 8
    if (caps := np.minimum(wanted, problem.max_facings).astype(np.int64)).sum() > _MOST_ENTRIES:
        return None
    table = replace(problem, shelf_max_facings=caps[:, None]).cost_table
    is_cut = (table.last[:, 0] == caps) & (caps < problem.max_facings)
    costs, cut = table.costs.copy(), np.flatnonzero(is_cut)
    for facings in (caps[cut] - 1, caps[cut]):
        gains = problem.daily_demand(cut, facings) - problem.demand.mean[cut]
        costs[table.start[cut, 0] + facings] = -problem.values[cut] * gains
    return _CutRows.of(replace(table, costs=costs), 0 * caps, np.zeros_like(is_cut), is_cut)


def _whole_rows(problem: Problem, is_wanted: NDArray[np.bool_]) -> _CutRows:
    table = _only(problem, is_wanted).cost_table
    uncut = np.zeros_like(is_wanted)
    return _CutRows.of(table, np.zeros(is_wanted.size, np.int64), uncut, uncut)


@compiled
def _solve_each(
    rows: _CutRows,
    widths: Ints,
    starts: Ints,
    capacities: Ints,
    convex: bool,
    beam: int,
    work: int,
    facings: Ints,
    bounds: Floats,
) -> None:
    """Write the plan and bound of each shelf that has no bound yet, if it proves optimal."""
    costs, start, last, low, is_cut_below, is_cut_above = rows
    for shelf in range(len(capacities)):
        first, end, capacity = starts[shelf], starts[shelf + 1], capacities[shelf]
        is_open = np.isnan(bounds[shelf])
        for product in range(first, end):
            capacity -= low[product] * widths[product]
            is_open &= capacity >= 0 and costs[start[product] + last[product]] < np.inf
        if not is_open:
            continue
        own = start[first:end], last[first:end], widths[first:end]
        plan, cost, bound, price = knapsack(costs, *own, capacity, convex, facings[:0], beam, work)
        # By convexity, facings past a cut cost at least the reduced cost at the cut above the relaxation.
        relaxed, beyond = -price * capacity, np.inf
        for product in range(first, end):
            facings[product], lowest, priced = low[product] + plan[product - first], np.inf, np.inf
            previous = priced
            for count in range(last[product] + 1):
                previous, priced = priced, costs[start[product] + count] + price * widths[product] * count
                lowest = min(lowest, priced)
            relaxed += lowest
            if is_cut_below[product]:
                beyond = min(beyond, costs[start[product]] - lowest)
            if is_cut_above[product]:
                beyond = min(beyond, priced - lowest if priced >= previous else 0.0)
        if beyond > max(cost - relaxed, 0.0) and cost - bound <= 1e-9 * abs(cost):
            bounds[shelf] = bound
