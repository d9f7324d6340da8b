"""The planner's rule for blocks: each is a column of full height, as wide as its share of the sales.

Blocks stand in their order, and then as listed. Each goes to the bay in which the middle of its share
falls, or to the nearest that holds its minimums. No column is narrower than its minimums need.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shelfspace import Blocks, Floats, Ints, Plan, Problem, ShelfspaceError
from shelfspace_rules.shelving import Shelf, plan_by


def plan_in_columns(fill: Callable[[Shelf], Ints], problem: Problem, blocks: Blocks) -> Plan | None:
    """None if the minimums do not fit such columns."""
    turns = [*blocks.order, *sorted(set(blocks.of_product.tolist()).difference(blocks.order))]
    members = [np.flatnonzero(blocks.of_product == block) for block in turns]
    sales = problem.demand.mean if problem.demand.mean.any() else np.ones(len(problem.products))
    shares = np.array([sales[own].sum() for own in members]) / sales.sum()
    bays = [np.array(bay) for bay in blocks.bays]
    needs = np.array([[_need(problem, own, bay) for bay in bays] for own in members])
    if (homes := _homes(problem, bays, shares, needs, len(blocks.order))) is None:
        return None
    facings, shelves, positions = np.zeros((3, len(problem.products)), np.int64)
    for number, bay in enumerate(bays):
        standing, ends = np.flatnonzero(homes == number), problem.shelf_widths[bay]
        left = 0
        for turn, width in zip(
            standing, _widths(shares[standing], needs[standing, number], ends.max()), strict=True
        ):
            own, rooms = members[turn], np.clip(ends - left, 0, width)
            if (plan := _column(fill, problem, own, bay, rooms)) is None:
                return None
            facings[own], shelves[own] = plan.facings, bay[plan.shelves]
            for level, room in enumerate(rooms.tolist()):
                spans = facings[own] * problem.widths[own] * (plan.shelves == level)
                positions[own] += (left + (room - spans.sum()) // 2 + spans.cumsum() - spans) * (spans > 0)
            left += width
    return Plan(facings, shelves, None, positions)


def _need(problem: Problem, products: Ints, bay: Ints) -> float:
    """A width that holds these products' minimums: those with the least choice, and the widest, go first."""
    products = products[problem.required[products]]
    where = np.ix_(products, bay)
    spans = problem.shelf_min_facings[where] * problem.widths[products, None].astype(np.float64)
    spans[problem.shelf_max_facings[where] == 0] = np.inf
    loads = np.zeros(bay.size)
    for own in spans[np.lexsort((-spans.min(axis=1), np.isfinite(spans).sum(axis=1)))]:
        level = (loads + own).argmin()
        loads[level] += own[level]
    return float(loads.max())


def _homes(problem: Problem, bays: list[Ints], shares: Floats, needs: Floats, ordered: int) -> Ints | None:
    """Each block's bay. The first blocks are the `ordered` ones."""
    areas = np.array([problem.shelf_widths[bay].sum(dtype=np.float64) for bay in bays])
    spare = np.array([problem.shelf_widths[bay].max() for bay in bays], np.float64)
    homes = np.searchsorted(areas.cumsum()[:-1], (shares.cumsum() - shares / 2) * areas.sum())
    for turn, need in enumerate(needs):
        earliest = homes[turn - 1] if 0 < turn < ordered else 0
        if not (roomy := earliest + np.flatnonzero((need <= spare)[earliest:])).size:
            return None
        homes[turn] = home = roomy[np.abs(roomy - homes[turn]).argmin()]
        spare[home] -= need[home]
    return homes


def _widths(shares: Floats, needs: Floats, width: int) -> list[int]:
    """In proportion to the shares, but for those that need more."""
    is_needy = np.zeros(shares.size, bool)
    while True:
        rest = shares * (width - needs[is_needy].sum()) / (shares[~is_needy].sum() or 1.0)
        if not (more := ~is_needy & (rest < needs)).any():
            return np.where(is_needy, needs, rest * (1 + 1e-14)).astype(np.int64).tolist()
        is_needy |= more


def _column(
    fill: Callable[[Shelf], Ints], problem: Problem, own: Ints, bay: Ints, rooms: Ints
) -> Plan | None:
    """The rule for several shelves, on one block's products and its part of each shelf."""
    where = np.ix_(own, bay)
    fewest, most = problem.shelf_min_facings[where], problem.shelf_max_facings[where]
    most = np.minimum(most, rooms // problem.widths[own, None])
    part = replace(
        problem,
        products=tuple(problem.products[product] for product in own),
        shelves=tuple(problem.shelves[shelf] for shelf in bay),
        widths=problem.widths[own],
        shelf_widths=rooms,
        required=problem.required[own],
        shelf_min_facings=fewest,
        shelf_max_facings=most * (fewest <= most),
        units_per_facing=problem.units_per_facing[where],
    )
    if (part.required & (part.max_facings == 0)).any():
        return None
    try:
        plan = plan_by(lambda shelf: fill(shelf._replace(products=own[shelf.products])), part)
    except ShelfspaceError:  # The minimums cannot be packed, or not in time.
        return None
    return Plan(plan.facings, 0 * plan.facings if plan.shelves is None else plan.shelves)
