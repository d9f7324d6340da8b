"""A bound on the plans whose total spill Q lies in an interval.

Each entry's cost is above a line c + s·(Q − pivot). With γ the slope of its product's likeliest entry, it
is above c + s·(middle − pivot) − |s − γ|·reach + γ·(Q − middle) within the interval. As Q = Σq, the last
terms add up to Σ Γ·q − Γ·middle, where Γ = Σγ: a plain sum again. Width has a price, and so has the
interval: a `tilt` on each q.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Ints
from shelfspace_exact.coupled.lines import Lines
from shelfspace_exact.kernels import ROUNDING, inner
from shelfspace_exact.pricing import Rows, critical_price, room_left

_TILTS = 8


class Node(NamedTuple):
    """Plans of one shelf, with Q from `low` to `high`. Only those below `ceiling` matter.

    The costs in `rows` are those of the last bound. A row's entries from `sure` on stand for many facings.
    `likely` is the plan for whose slopes the bound is tight.
    """

    rows: Rows
    sure: Ints
    likely: Ints
    capacity: int
    low: float
    pivot: float
    high: float
    ceiling: float


@inner
def bounded(lines: Lines, node: Node, low: float, high: float) -> tuple[float, float, Ints]:
    """A bound, about what it gives away for the interval's width, and the relaxation's plan.

    The bound is concave in the tilt. Step until it falls, then try where the last two tangents cross.
    """
    tilt = below = above = rise = fall = at_below = at_above = 0.0
    tries = 0
    while True:
        bound, spill, looseness, plan = _tilted(lines, node, low, high, tilt)
        slope = spill - (high if tilt > 0 else low if tilt < 0 else min(max(spill, low), high))
        gap, tries = node.ceiling - bound, tries + 1
        if not 0 < gap < np.inf or abs(slope) <= ROUNDING * high + 1e-100 or tries == _TILTS:
            return bound, looseness, plan
        if slope > 0:
            below, at_below, rise = tilt, bound, slope
        else:
            above, at_above, fall = tilt, bound, slope
        if rise == 0 or fall == 0:
            tilt += 2 * gap / slope + tilt
        else:
            tilt = (at_above - at_below + rise * below - fall * above) / (rise - fall)
            if at_below + rise * (tilt - below) - bound < 0.2 * gap:
                return bound, looseness, plan


@inner
def _tilted(
    lines: Lines, node: Node, low: float, high: float, tilt: float
) -> tuple[float, float, float, Ints]:
    """The bound at one tilt, the Q of the fractional plan that attains it, its looseness, and a plan."""
    rows, spills, slopes = node.rows, lines.spills, lines.slopes
    costs, start, last, widths = rows
    middle, reach, slope = (low + high) / 2, (high - low) / 2, 0.0
    for product in range(len(start)):
        slope += slopes[start[product] + node.likely[product]]
    for product in range(len(start)):
        usual = slopes[start[product] + node.likely[product]]
        for at in range(start[product], start[product] + last[product] + 1):
            line = lines.costs[at] + slopes[at] * (middle - node.pivot) - abs(slopes[at] - usual) * reach
            costs[at] = line + (slope + tilt) * spills[at]

    price, plan = critical_price(rows, node.capacity)
    room = room_left(rows, plan, node.capacity)
    bound = -price * room - slope * middle - tilt * (high if tilt > 0 else low)
    size, spill, looseness = abs(bound), 0.0, abs(tilt) * reach
    nearest, fraction, steepest = np.inf, 0.0, 0.0
    for product in range(len(start)):
        own, step = start[product] + plan[product], price * widths[product]
        usual, lowest = slopes[start[product] + node.likely[product]], 0.0
        for at in range(start[product], start[product] + last[product] + 1):
            lines.reduced[at] = reduced = costs[at] - costs[own] + step * (at - own)
            lowest = min(lowest, reduced)
            if at > own and reduced < nearest and price > 0:
                nearest, fraction = reduced, (spills[at] - spills[own]) / ((at - own) * widths[product])
                steepest = abs(slopes[at] - slopes[own])
        bound, size, spill = bound + costs[own] + lowest, size + abs(costs[own]), spill + spills[own]
        looseness += abs(slopes[own] - usual) * reach
    bound -= ROUNDING * (size + (abs(slope) + abs(tilt)) * (high + spill))
    return bound, spill + fraction * room, looseness + 3 * steepest * reach, plan
