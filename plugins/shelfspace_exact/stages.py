"""The changes to the relaxation's plan that could still pay, as the stages of a dynamic programme.

No plan costs less than the Lagrangian bound plus the reduced costs of its changes, so only changes whose
reduced cost is below the gap matter. Where a product's cost is convex over those, each facing is a 0-1
item; facings of one width are interchangeable whatever their product, which keeps ties cheap.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.kernels import floats, inner, integers, leaf, ranked
from shelfspace_exact.pricing import Rows, reduced_cost


class Moves(NamedTuple):
    """Move k gives `products[k]` `changes[k]` more facings, at `costs[k]`."""

    products: Ints
    changes: Ints
    costs: Floats


class Options(NamedTuple):
    """Option k makes moves `first[k]` to `first[k] + size[k]`. Stage t picks at most one of the options
    `stages[t]` to `stages[t + 1]`."""

    first: Ints
    size: Ints
    widths: Ints
    costs: Floats
    stages: Ints


@leaf
def _is_convex(rows: Rows, product: int, low: int, high: int) -> bool:
    costs, row = rows.costs, rows.start[product]
    for at in range(row + low + 1, row + high):
        if not costs[at] < np.inf or costs[at - 1] - costs[at] < costs[at] - costs[at + 1] - 1e-15 * abs(
            costs[at]
        ):
            return False
    return True


@leaf
def _edge(rows: Rows, convex: bool, price: float, product: int, base: int, gap: float, step: int) -> int:
    edge, facings = base, base + step
    while 0 <= facings <= rows.last[product]:
        if reduced_cost(rows, price, product, base, facings) < gap:
            edge = facings
        elif convex:
            break
        facings += step
    return edge


@inner
def _windows(rows: Rows, convex: bool, price: float, base: Ints, gap: float) -> tuple[Ints, Ints]:
    """Each product's fewest and most facings whose reduced cost is below the gap."""
    low, high = base.copy(), base.copy()
    for product in range(len(base)):
        low[product] = _edge(rows, convex, price, product, base[product], gap, -1)
        high[product] = _edge(rows, convex, price, product, base[product], gap, 1)
    return low, high


@inner
def candidate_moves(rows: Rows, convex: bool, price: float, base: Ints, gap: float) -> tuple[Moves, int, int]:
    """Single facings fill the moves from the front, up to the first index returned; the alternatives of
    products that are not convex fill them from the back, down to the second."""
    low, high = _windows(rows, convex, price, base, gap)
    size = 0
    for product in range(len(base)):
        size += high[product] - low[product]
    moves = Moves(integers(size), integers(size), floats(size))
    front, back = 0, size
    for product in range(len(base)):
        now = base[product]
        by_facing = convex or _is_convex(rows, product, low[product], high[product])
        for facings in range(low[product], high[product] + 1):
            if facings != now and by_facing:
                at, front, origin = front, front + 1, facings - (1 if facings > now else -1)
            elif facings != now and reduced_cost(rows, price, product, now, facings) < gap:
                at, back, origin = back - 1, back - 1, now
            else:
                continue
            moves.products[at], moves.changes[at] = product, facings - origin
            moves.costs[at] = reduced_cost(rows, 0.0, product, origin, facings)
    return moves, front, back


@inner
def _sort_facings(moves: Moves, count: int, widths: Ints) -> None:
    """By width, then additions before removals, then cheapest first."""
    keys = moves.costs[:count].copy()
    for _ in range(2):
        products, changes, costs = moves.products.copy(), moves.changes.copy(), moves.costs.copy()
        for at, move in enumerate(ranked(keys)):
            moves.products[at], moves.changes[at], moves.costs[at] = (
                products[move],
                changes[move],
                costs[move],
            )
            keys[at] = 2.0 * widths[products[move]] + (changes[move] < 0)


@inner
def staged(
    moves: Moves, front: int, back: int, widths: Ints, price: float, gap: float, room: int, tolerance: float
) -> Options:
    """Bundle the moves into options. Costs that count as tied differ by less than `tolerance` in all."""
    _sort_facings(moves, front, widths)
    size = len(moves.costs)
    options = Options(integers(size), integers(size), integers(size), floats(size), integers(size + 1))
    added = removed = 0.0
    for move in range(size):
        width = float(moves.changes[move] * widths[moves.products[move]])
        added, removed = added + max(width, 0), removed + max(-width, 0)

    count = first = 0
    while first < front:
        width, end, additions = widths[moves.products[first]], first, 0
        while end < front and widths[moves.products[end]] == width:
            additions += moves.changes[end] > 0
            end += 1
        # Adding and removing at one width never pays, so only the other widths can make up for these.
        most_added = (room + removed) / width - (end - first - additions) + 1e-3
        most_removed = added / width - additions + 1
        for start, stop, most in (
            (first, first + additions, most_added),
            (first + additions, end, most_removed),
        ):
            useful, spent = start, 0.0
            while useful < stop and useful - start + 1 <= most:
                spent += moves.costs[useful] + price * width * moves.changes[useful]
                if spent >= gap:
                    break
                useful += 1
            count = _bundle(moves, start, useful, width, tolerance / front, options, count)
        first = end

    stage = count
    for move in range(back, size):
        options.first[count], options.size[count], options.costs[count] = move, 1, moves.costs[move]
        options.widths[count] = moves.changes[move] * widths[moves.products[move]]
        stage += move == back or moves.products[move] != moves.products[move - 1]
        count += 1
        options.stages[stage] = count
    return Options(options.first, options.size, options.widths, options.costs, options.stages[: stage + 1])


@leaf
def _bundle(moves: Moves, first: int, end: int, width: int, tie: float, options: Options, count: int) -> int:
    """Offer tied facings in bundles of 1, 2, 4, …, from which any number of them can be made."""
    while first < end:
        tied, size = first, 1
        while tied < end and moves.costs[tied] - moves.costs[first] <= tie:
            tied += 1
        while first < tied:
            size = min(size, tied - first)
            options.first[count], options.size[count] = first, size
            options.widths[count] = size * width * moves.changes[first]
            for move in range(first, first + size):
                options.costs[count] += moves.costs[move]
            first, size, count = first + size, 2 * size, count + 1
            options.stages[count] = count
    return count
