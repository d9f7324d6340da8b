"""Of each node's plans, find the facings and the range of Q that those below its ceiling can have.

An interval is halved until its bound rules it out or is tight. Then the plans that the bound leaves are
listed, and held against the lines themselves. Where they are too many, all that the bound allows is kept.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.coupled.lines import Lines
from shelfspace_exact.coupled.listing import BEST, BOUND, FEW, FIGURES, HIGH, LOW, Remains, listed
from shelfspace_exact.coupled.nodes import Nodes
from shelfspace_exact.coupled.relaxation import Node, bounded
from shelfspace_exact.kernels import inner, leaf
from shelfspace_exact.pricing import Rows, filled, room_left

#: The finest intervals are this share of a node's.
_PARTS = 1024
#: An interval is halved while it gives away more than this share of its gap.
_LOOSE = 0.3


class Sifted(NamedTuple):
    #: By window: the first and the last entry that remain, and that of the best plan by the lines.
    first: Ints
    last: Ints
    plan: Ints
    #: By node: the range of Q that remains; the least bound where plans were not listed; that plan's
    #: cost, or else the ceiling; and the work left over.
    low: Floats
    high: Floats
    bound: Floats
    best: Floats
    work: Floats


def sifted(
    lines: Lines,
    rows: Rows,
    nodes: Nodes,
    likely: Ints,
    rooms: Ints,
    ranges: Floats,
    ceilings: Floats,
    work: float,
) -> Sifted:
    """A node whose ceiling is infinite only gets a plan."""
    figures = np.tile([np.inf, -np.inf, np.inf, 0.0, work], (rooms.size, 1))
    figures[:, BEST], sure = ceilings, rows.last + 1 - 2 * nodes.is_open
    remains = Remains(rows.last.copy(), 0 * sure, 0 * sure, figures.ravel())
    _sift_each(lines, rows, sure, likely, np.append(nodes.firsts, sure.size), rooms, ranges, remains)
    return Sifted._make([*remains[:3], *figures.T])


@compiled("lazy")
def _sift_each(
    lines: Lines,
    rows: Rows,
    sure: Ints,
    likely: Ints,
    starts: Ints,
    capacities: Ints,
    ranges: Floats,
    remains: Remains,
) -> None:
    for at in range(len(capacities)):
        own, figures = slice(starts[at], starts[at + 1]), remains.figures[FIGURES * at : FIGURES * (at + 1)]
        low, pivot, high = ranges[at, 0], ranges[at, 1], ranges[at, 2]
        its_rows = Rows(rows.costs, rows.start[own], rows.last[own], rows.widths[own])
        node = Node(its_rows, sure[own], likely[own], capacities[at], low, pivot, high, figures[BEST])
        _sift(lines, node, Remains(remains.first[own], remains.last[own], remains.plan[own], figures))


@inner
def _sift(lines: Lines, node: Node, remains: Remains) -> None:
    done, size, part = 0, _PARTS, (node.high - node.low) / _PARTS
    while done < _PARTS:
        low = node.low + done * part
        high = node.high if done + size == _PARTS else node.low + (done + size) * part
        if node.ceiling == np.inf:
            low = high = node.pivot
        bound, looseness, base = bounded(lines, node, low, high)
        gap = node.ceiling - bound
        if gap > 0:
            _propose(lines, node, filled(node.rows, base, room_left(node.rows, base, node.capacity)), remains)
            if node.ceiling == np.inf:
                return
            count, is_sure = _count(lines, node, base, gap)
            if size > 1 and looseness > _LOOSE * gap and (count > FEW or not is_sure):
                size //= 2
                for product in range(len(base)):
                    node.likely[product] = base[product]
                continue
            if not (is_sure and listed(lines, node, base, gap, count, low, high, remains)):
                remains.figures[BOUND] = min(remains.figures[BOUND], bound)
                _keep_all(lines, node, gap, low, high, remains)
        done += size
        size = done & -done


@leaf
def _propose(lines: Lines, node: Node, plan: Ints, remains: Remains) -> None:
    spill = cost = slope = 0.0
    for product in range(len(plan)):
        at = node.rows.start[product] + plan[product]
        spill, cost, slope = spill + lines.spills[at], cost + lines.costs[at], slope + lines.slopes[at]
    cost += slope * (spill - node.pivot)
    if cost < remains.figures[BEST] and (node.low <= spill <= node.high or node.ceiling == np.inf):
        remains.figures[BEST] = cost
        for product in range(len(plan)):
            remains.plan[product] = plan[product]


@leaf
def _count(lines: Lines, node: Node, base: Ints, gap: float) -> tuple[int, bool]:
    """How many changes to `base` the gap allows, and whether each of its entries is one number of facings."""
    count, is_sure = -len(base), True
    for product in range(len(base)):
        for entry in range(node.rows.last[product] + 1):
            if lines.reduced[node.rows.start[product] + entry] < gap:
                count, is_sure = count + 1, is_sure and entry < node.sure[product]
    return count, is_sure


@leaf
def _keep_all(lines: Lines, node: Node, gap: float, low: float, high: float, remains: Remains) -> None:
    remains.figures[LOW] = min(remains.figures[LOW], low)
    remains.figures[HIGH] = max(remains.figures[HIGH], high)
    for product in range(len(node.likely)):
        for entry in range(node.rows.last[product] + 1):
            if lines.reduced[node.rows.start[product] + entry] < gap:
                remains.first[product] = min(remains.first[product], entry)
                remains.last[product] = max(remains.last[product], entry)
