"""Among plans that cost the same, one whose blocks have no empty level and are evenly filled."""

from itertools import product as pairs
from typing import Any

import numpy as np

from shelfspace import Blocks, Ints, Plan, Problem


def evened(problem: Problem, blocks: Blocks, plan: Plan) -> Plan:
    """No product that stays as it is in the present plan is moved, and no rectangle grows."""
    facings, shelves = plan.facings, plan.shelves.copy()
    grid: Any = np.indices(problem.shelf_max_facings.shape)
    spans = facings * problem.widths
    held = np.minimum(facings[:, None], problem.shelf_max_facings)
    costs = problem.costs(grid[0], held, grid[1])
    own = np.take_along_axis(costs, shelves[:, None], axis=1)
    is_free = (np.abs(costs - own) <= 1e-13 * abs(problem.empty_objective) / facings.size) & (
        (problem.shelf_min_facings <= facings[:, None]) & (facings[:, None] <= problem.shelf_max_facings)
    )
    if problem.present is not None and problem.present.shelves is not None:
        is_free[problem.present.shelves == shelves] = False
    for bay in map(np.array, blocks.bays):
        standing = np.flatnonzero((facings > 0) & np.isin(shelves, bay))
        for block in np.unique(blocks.of_product[standing[is_free[standing].sum(axis=1) > 1]]):
            members = standing[blocks.of_product[standing] == block]
            levels = (shelves[members, None] == bay).argmax(axis=1)
            shelves[members] = bay[_levelled(levels, spans[members], is_free[np.ix_(members, bay)].tolist())]
    loads = np.bincount(shelves[facings > 0], spans[facings > 0], len(problem.shelves))
    objectives = problem.objective(facings, shelves), problem.objective(facings, plan.shelves)
    if (
        (loads <= problem.shelf_widths).all()
        and problem.keeps(facings, shelves)
        and problem.is_optimal(*objectives)
    ):
        return problem.arrange(facings, shelves, plan.positions) or plan
    return plan


def _levelled(levels: Ints, spans: Ints, is_free: list[list[bool]]) -> Ints:
    """Move products to emptier levels within the block, and from its outer levels into an empty one."""
    loads = np.bincount(levels, spans, len(is_free[0])).tolist()
    while True:
        lowest, highest = int(levels.min()), int(levels.max())
        for member, level in pairs(range(levels.size), range(lowest, highest + 1)):
            here, span = levels[member], spans[member]
            fills_hole = loads[level] == 0 and here in (lowest, highest)
            if is_free[member][level] and (fills_hole or loads[level] + span < loads[here]):
                loads[here], loads[level], levels[member] = loads[here] - span, loads[level] + span, level
                break
        else:
            return levels
