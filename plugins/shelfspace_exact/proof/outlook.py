"""For each shelf and each product: the least that the products from there on cost, in any room left."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import leaf


class Choices(NamedTuple):
    """The fields of `Ways` that kernels read. `priced` are the costs with the constraints paid for."""

    start: Ints
    shelves: Ints
    widths: Ints
    priced: Floats


class Outlooks(NamedTuple):
    """Shelf s from product i on has the steps `first[i, s]` to `end[i, s]`: wider, and so cheaper.

    Where those would be too many, `first` is -1, and the relaxation stands in: `lines[i, s]` − price·room.
    """

    first: Ints
    end: Ints
    widths: Ints
    costs: Floats
    lines: Floats
    prices: Floats

    @classmethod
    def empty(cls, count: int, steps: int, prices: Floats) -> "Outlooks":
        first, end = np.empty((2, count + 1, prices.size), np.int64)
        return cls(first, end, np.empty(steps, np.int64), np.empty(steps), np.zeros(first.shape), prices)


@leaf
def look(outlooks: Outlooks, product: int, shelf: int, room: int) -> float:
    low, high = outlooks.first[product, shelf], outlooks.end[product, shelf]
    if low < 0:
        return outlooks.lines[product, shelf] - outlooks.prices[shelf] * room if room >= 0 else np.inf
    if low == high or outlooks.widths[low] > room:
        return np.inf
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if outlooks.widths[middle] <= room else (low, middle)
    return outlooks.costs[low]


@compiled("lazy")
def fill_outlooks(
    choices: Choices, away: Floats, capacities: Ints, ceilings: Floats, most_work: int, out: Outlooks
) -> int:
    """A product that stays off a shelf costs `away` there. A step is left out if, by the price of width,
    no filling with it is below the shelf's ceiling. Return the work done."""
    start, shelves, widths, priced = choices
    count, used, work, share = len(away), 0, 0, len(out.costs) // len(capacities)
    # Two lists of steps side by side: the merged one so far, and room for the next.
    step_widths, step_costs = np.empty(2 * share, np.int64), np.empty(2 * share, np.float64)
    for shelf in range(len(capacities)):
        capacity, price = capacities[shelf], out.prices[shelf]
        for product in range(count - 1, -1, -1):
            least, is_here = away[product], False
            for way in range(start[product], start[product + 1]):
                if shelves[way] == shelf:
                    least, is_here = min(least, priced[way] + price * widths[way]), True
            out.lines[product, shelf] = out.lines[product + 1, shelf] + (least if is_here else 0.0)
        slack = ceilings[shelf] + price * capacity - out.lines[0, shelf]
        first, end, used, last = used, used + 1, used + 1, used + share
        out.widths[first], out.costs[first] = 0, 0.0
        out.first[count, shelf], out.end[count, shelf] = first, end
        for product in range(count - 1, -1, -1):
            ceiling, kept, size, is_here = out.lines[product, shelf] + slack, 0, 0, False
            for way in range(start[product], start[product + 1] + 1):
                if way < start[product + 1] and shelves[way] == shelf:
                    width, cost, is_here = widths[way], priced[way], True
                elif way == start[product + 1] and is_here:
                    width, cost = 0, away[product]
                else:
                    continue
                if used + size + end - first > last or work * len(capacities) > 3 * most_work * (shelf + 1):
                    first = -1
                if first < 0 or cost + price * width + out.lines[product + 1, shelf] > ceiling:
                    continue
                a, a_end, b, lowest = kept, kept + size, first, np.inf
                kept, size, work = share - kept, 0, work + size + end - first
                while a < a_end or b < end:
                    if b == end or (a < a_end and step_widths[a] < out.widths[b] + width):
                        taken, total, a = step_widths[a], step_costs[a], a + 1
                    else:
                        taken, total, b = out.widths[b] + width, out.costs[b] + cost, b + 1
                    if total < lowest and taken <= capacity:
                        lowest = total
                        if total + price * taken <= ceiling:
                            size -= size > 0 and step_widths[kept + size - 1] == taken
                            step_widths[kept + size], step_costs[kept + size] = taken, total
                            size += 1
            if is_here and first >= 0:
                first, end, used = used, used + size, used + size
                for at in range(size):
                    out.widths[first + at], out.costs[first + at] = (
                        step_widths[kept + at],
                        step_costs[kept + at],
                    )
            out.first[product, shelf], out.end[product, shelf] = first, end
    return work // 3
