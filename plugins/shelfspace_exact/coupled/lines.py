"""A line under the cost of each number of facings in each window, as a function of the total spill Q."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, Problem
from shelfspace_exact.coupled.curves import Curves
from shelfspace_exact.coupled.nodes import Nodes, spread
from shelfspace_exact.kernels import ROUNDING

#: The secants that stand in for a tangent span this share of a node's range.
_STEP = 1 / 64


class Lines(NamedTuple):
    """By entry: its own spill q, and a line `costs` + `slopes`·(Q − pivot) that its cost is never below.

    `reduced` is for the reduced costs of the latest bound.
    """

    spills: Floats
    costs: Floats
    slopes: Floats
    reduced: Floats


def drawn(problem: Problem, nodes: Nodes, likely: Floats) -> tuple[Lines, Ints, Floats]:
    """The lines; each window's first entry; and a row of each node's lowest Q, its pivot and its highest.

    The lines touch at the pivot, which is the `likely` Q if the node has that. The last two entries of an
    open window stand for all facings from there on: they lose nothing, with the most and the least spill.
    """
    sizes = nodes.most - nodes.fewest + 1
    facings, start = spread(nodes.fewest, sizes)
    products, ends, start = nodes.products.repeat(sizes), start[1:][nodes.is_open] - 1, start[:-1]
    curves, error = Curves(problem, products, facings), ROUNDING * (1 + nodes.sizes / 10)
    spills, counts = curves.spills, np.add.reduceat(sizes, nodes.firsts)
    spills[ends] = 0
    least, most = (
        np.add.reduceat(it.reduceat(spills, start), nodes.firsts) for it in (np.minimum, np.maximum)
    )
    low = np.maximum(nodes.low, least * (1 - error))
    high = np.maximum(np.minimum(nodes.high, most * (1 + error)), low)
    pivots = np.where((low <= likely) & (likely <= high), likely, (low + high) / 2)

    others, step = pivots.repeat(counts) - spills, (_STEP * (high - low)).repeat(counts)
    centre = np.maximum(others, step)
    top = np.maximum(high.repeat(counts) - spills, centre + step)
    before, at, after = (curves.costs(point, top) for point in (centre - step, centre, centre + step))
    # Lowered by its bulge, the secant is below a convex curve both between its ends and beyond them.
    slopes = (after - before) / (2 * step + 1e-300)
    costs = at - np.abs((before + after) / 2 - at) + slopes * (others - centre)

    tails = np.append(ends - 1, ends)
    slopes[tails] = -curves.worth[tails]
    costs[tails] = curves.fixed[tails] + slopes[tails] * (others[tails] + spills[tails])
    if not np.isfinite(costs).all():
        raise FloatingPointError
    if "optional_products" in problem.features:
        costs[(facings > 0) & (facings < problem.shelf_min_facings[products, 0])] = np.inf
    return Lines(spills, costs, slopes, np.empty(costs.size)), start, np.column_stack([low, pivots, high])
