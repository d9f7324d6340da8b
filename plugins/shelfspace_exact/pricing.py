"""The Lagrangian relaxation of one shelf: at a price λ of width, each product minimises c(z) + λ·w·z."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.kernels import inner, integers, leaf


class Rows(NamedTuple):
    """Product i with z facings, from 0 to `last[i]`, costs `costs[start[i] + z]` and takes z·`widths[i]`."""

    costs: Floats
    start: Ints
    last: Ints
    widths: Ints


@leaf
def room_left(rows: Rows, facings: Ints, capacity: int) -> int:
    """Negative if the plan is overfull, though then not by how much, which might overflow."""
    for product in range(len(facings)):
        capacity -= facings[product] * rows.widths[product]
        if capacity < 0:
            break
    return capacity


@leaf
def total_cost(rows: Rows, facings: Ints) -> float:
    total = 0.0
    for product in range(len(facings)):
        total += rows.costs[rows.start[product] + facings[product]]
    return total


@leaf
def reduced_cost(rows: Rows, price: float, product: int, base: int, facings: int) -> float:
    """What `facings` cost over `base` facings, when width is paid for at `price`."""
    row = rows.start[product]
    return (
        rows.costs[row + facings] - rows.costs[row + base] + price * rows.widths[product] * (facings - base)
    )


@leaf
def _cheapest(rows: Rows, price: float, product: int, low: int, high: int) -> int:
    row, step = rows.start[product], price * rows.widths[product]
    best, lowest = low, rows.costs[row + low]
    for facings in range(low + 1, high + 1):
        cost = rows.costs[row + facings] + step * (facings - low)
        if cost < lowest:
            best, lowest = facings, cost
    return best


@inner
def critical_price(rows: Rows, capacity: int) -> tuple[float, Ints]:
    """The price that gives the best bound, and the widest plan that fits and is cheapest at that price.

    It keeps a plan that fits and one that does not, and tries the price at which both cost the same.
    Facings fall as the price rises, so each try searches only between the two.
    """
    count = len(rows.widths)
    low, high, trial = integers(count), integers(count), integers(count)
    undecided, remaining = integers(count), count
    for product in range(count):
        undecided[product] = product
        while low[product] < rows.last[product] and rows.costs[rows.start[product] + low[product]] == np.inf:
            low[product] += 1
        high[product] = _cheapest(rows, 0.0, product, low[product], rows.last[product])
    if room_left(rows, high, capacity) >= 0:
        return 0.0, high

    room, price = room_left(rows, low, capacity), 0.0
    while room >= 0:
        saving, width, kept = 0.0, 0.0, 0
        for product in undecided[:remaining]:
            if high[product] > low[product]:
                saving -= reduced_cost(rows, 0.0, product, low[product], high[product])
                width += float(high[product] - low[product]) * rows.widths[product]
                undecided[kept] = product
                kept += 1
        price, remaining = saving / width, kept
        left, above_low, below_high = room, False, False
        for product in undecided[:remaining]:
            trial[product] = _cheapest(rows, price, product, low[product], high[product])
            above_low |= trial[product] > low[product]
            below_high |= trial[product] < high[product]
            if left >= 0:
                left -= (trial[product] - low[product]) * rows.widths[product]
        if not (above_low and below_high):
            break
        replaced = low if left >= 0 else high
        for product in undecided[:remaining]:
            replaced[product] = trial[product]
        room = left if left >= 0 else room

    for product in undecided[:remaining]:  # These are indifferent: give them what fits.
        width, base = rows.widths[product], low[product]
        facings = min(high[product], base + max(room, 0) // width)
        rounding = 1e-14 * abs(rows.costs[rows.start[product] + base])
        while base < facings < high[product] and reduced_cost(rows, price, product, base, facings) > rounding:
            facings -= 1
        room -= (facings - base) * width
        low[product] = facings
    return price, low


@inner
def filled(rows: Rows, base: Ints, room: int) -> Ints:
    """`base` with its spare room given, a few times over, to the product that saves most with it."""
    facings = base.copy()
    for _ in range(4):
        best, more, most_saved = -1, 0, 0.0
        for product in range(len(facings)):
            now, extra = facings[product], 1
            while extra * rows.widths[product] <= room and now + extra <= rows.last[product]:
                saved = -reduced_cost(rows, 0.0, product, now, now + extra)
                if saved > most_saved:
                    best, more, most_saved = product, extra, saved
                extra += 1
        if best < 0:
            break
        facings[best] += more
        room -= more * rows.widths[best]
    return facings
