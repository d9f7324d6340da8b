"""Every plan that a bound leaves, held against the lines themselves."""

from typing import NamedTuple

from shelfspace import Floats, Ints
from shelfspace_exact.coupled.lines import Lines
from shelfspace_exact.coupled.relaxation import Node
from shelfspace_exact.kernels import ROUNDING, floats, inner, integers, ranked
from shelfspace_exact.pricing import room_left

#: The sets of so few changes take no time to list.
FEW = 14
LOW, HIGH, BOUND, BEST, WORK = range(FIGURES := 5)


class Remains(NamedTuple):
    """The arrays of a `Sifted`, to be written. `figures` has its last five for each node in turn."""

    first: Ints
    last: Ints
    plan: Ints
    figures: Floats


@inner
def listed(
    lines: Lines, node: Node, base: Ints, gap: float, count: int, low: float, high: float, remains: Remains
) -> bool:
    """Try each set of the `count` changes whose reduced costs sum to less than the gap. False if too many.

    It begins with a small gap and widens it, so that the best plans come first. It stops early if they
    are far below the ceiling, as the next round then has a smaller gap.
    """
    start, widths, figures = node.rows.start, node.rows.widths, remains.figures
    products, entries, reduced = integers(count), integers(count), floats(count)
    # By depth: the change to try next, the room, and the sums of the reduced costs, spills, costs and slopes.
    nexts, rooms, plan = integers(count + 1), integers(count + 1), base.copy()
    spent, spills, costs, slopes = floats(count + 1), floats(count + 1), floats(count + 1), floats(count + 1)
    rooms[0], count = room_left(node.rows, base, node.capacity), 0
    for product in range(len(base)):
        own = start[product] + base[product]
        spills[0] += lines.spills[own]
        costs[0] += lines.costs[own]
        slopes[0] += lines.slopes[own]
        for entry in range(node.rows.last[product] + 1):
            if entry != base[product] and lines.reduced[start[product] + entry] < gap:
                products[count], entries[count] = product, entry
                reduced[count], count = max(lines.reduced[start[product] + entry], 0.0), count + 1
    order, allowed, work = ranked(reduced), FEW, figures[WORK]
    error = ROUNDING * (high + spills[0]) * (1 + len(base) / 10)

    while work > 0:
        limit = reduced[order[allowed]] if allowed < count else gap
        depth, nexts[0], is_new = 0, 0, True
        while depth >= 0 and work > 0:
            work, spill = work - 1, spills[depth]
            cost = costs[depth] + slopes[depth] * (spill - node.pivot)
            if is_new and rooms[depth] >= 0 and cost < node.ceiling and low - error <= spill <= high + error:
                figures[LOW] = min(figures[LOW], spill - error)
                figures[HIGH] = max(figures[HIGH], spill + error)
                for product in range(len(plan)):
                    remains.first[product] = min(remains.first[product], plan[product])
                    remains.last[product] = max(remains.last[product], plan[product])
                    if cost < figures[BEST]:
                        remains.plan[product] = plan[product]
                figures[BEST], work = min(figures[BEST], cost), work - len(plan) / 8
            is_new, at = False, nexts[depth]
            if at == count or spent[depth] + reduced[order[at]] >= limit:
                depth -= 1
                if depth >= 0:
                    product = products[order[nexts[depth] - 1]]
                    plan[product] = base[product]
                continue
            nexts[depth], product, entry = at + 1, products[order[at]], entries[order[at]]
            if plan[product] == base[product]:
                old, new = start[product] + base[product], start[product] + entry
                plan[product], is_new, depth = entry, True, depth + 1
                nexts[depth], rooms[depth] = at + 1, rooms[depth - 1] - (new - old) * widths[product]
                spent[depth] = spent[depth - 1] + reduced[order[at]]
                spills[depth] = spill + (lines.spills[new] - lines.spills[old])
                costs[depth] = costs[depth - 1] + (lines.costs[new] - lines.costs[old])
                slopes[depth] = slopes[depth - 1] + (lines.slopes[new] - lines.slopes[old])
        if allowed >= count or (allowed > FEW and figures[BEST] < node.ceiling - 0.2 * gap):
            break
        allowed += allowed // 2
    figures[WORK] = work
    return work > 0 and allowed >= count
