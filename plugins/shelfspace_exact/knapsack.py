"""The multiple-choice knapsack of one shelf, by a dynamic programme that expands around the break item.

The method follows Pisinger (1995, 1997): start from the relaxation's plan, take the possible changes in
order of how close their saving for width is to the critical price, and keep only undominated states
that could beat the best plan. Its work depends on the number of such states, not on the widths' digits.
"""

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import floats, inner, integers, leaf, ranked
from shelfspace_exact.pricing import Rows, critical_price, filled, room_left, total_cost
from shelfspace_exact.stages import Moves, Options, candidate_moves, staged
from shelfspace_exact.states import ROOT, Outlook, Trail, collect, halve, lower_bound, merge, new_states

_NODES_PER_STATE = 12


@compiled("lazy")
def knapsack(
    costs: Floats,
    start: Ints,
    last: Ints,
    widths: Ints,
    capacity: int,
    convex: bool,
    known: Ints,
    beam: int,
    work: int,
) -> tuple[Ints, float, float, float]:
    """Return the best plan found, its cost, a lower bound, and the critical price.

    `known` is a plan to beat, or empty. At most `beam` states are kept and about `work` are looked at;
    if that was too few, the bound says by how much. If the minimums do not fit, the cost is infinite.
    """
    rows = Rows(costs, start, last, widths)
    capacity -= capacity % _common_divisor(widths)

    price, base = critical_price(rows, capacity)
    room, base_cost = room_left(rows, base, capacity), total_cost(rows, base)
    if room < 0:
        return base, np.inf, np.inf, price
    facings = filled(rows, base, room)
    if len(known) and total_cost(rows, known) < total_cost(rows, facings):
        facings = known.copy()
    cost, relaxed = total_cost(rows, facings), base_cost - price * room
    tolerance = 1e-10 * min(abs(cost), abs(relaxed))
    if cost - relaxed <= tolerance:
        return facings, cost, min(relaxed, cost), price

    moves, front, back = candidate_moves(rows, convex, price, base, cost - relaxed)
    options = staged(moves, front, back, widths, price, cost - relaxed, room, tolerance)
    usable = room - room % _common_divisor(options.widths[: options.stages[-1]])
    trail, unexplored = _search(options, price, usable, cost - base_cost, tolerance, beam, work)
    if trail.cursor[1] != ROOT:
        _follow(trail, options, moves, base)
        facings, cost = base, total_cost(rows, base)
    return facings, cost, max(min(cost, base_cost + unexplored) - 2 * tolerance, relaxed), price


@leaf
def _common_divisor(widths: Ints) -> int:
    """Room beyond a multiple of this cannot be filled, and would only weaken the bound."""
    divisor = 0
    for at in range(len(widths)):
        other = abs(widths[at])
        while other and divisor != 1:  # Euclid's algorithm, which compiles sooner than `math.gcd`.
            divisor, other = other, divisor % other
    return max(divisor, 1)


@leaf
def _follow(trail: Trail, options: Options, moves: Moves, facings: Ints) -> None:
    """Make the moves that lead to the best plan."""
    node = trail.cursor[1]
    while node != ROOT:
        first = options.first[trail.options[node]]
        for move in range(first, first + options.size[trail.options[node]]):
            facings[moves.products[move]] += moves.changes[move]
        node = trail.parents[node]


@inner
def _outlooks(options: Options, price: float) -> tuple[Ints, Floats, Floats, Floats]:
    """The stages in order, and the fields of the `Outlook` from each of them on."""
    count = len(options.stages) - 1
    distances = floats(count)
    for stage in range(count):
        distances[stage] = np.inf
        for option in range(options.stages[stage], options.stages[stage + 1]):
            distances[stage] = min(
                distances[stage], abs(options.costs[option] / options.widths[option] + price)
            )
    order = ranked(distances)
    gains, losses, reduced = floats(count + 1), floats(count + 1), floats(count + 1)
    losses[count] = reduced[count] = np.inf
    for at in range(count - 1, -1, -1):
        gains[at], losses[at], reduced[at] = gains[at + 1], losses[at + 1], reduced[at + 1]
        for option in range(options.stages[order[at]], options.stages[order[at] + 1]):
            width, cost = options.widths[option], options.costs[option]
            if width > 0:
                gains[at] = max(gains[at], -cost / width)
            else:
                losses[at] = min(losses[at], -cost / width)
            reduced[at] = min(reduced[at], cost + price * width)
    return order, gains, losses, reduced


@inner
def _search(
    options: Options, price: float, room: int, best: float, tolerance: float, beam: int, work: int
) -> tuple[Trail, float]:
    """Costs count from the relaxation's plan. Return the trail, and the least bound of what was left out."""
    order, gains, losses, reduced = _outlooks(options, price)
    size = _NODES_PER_STATE * beam + len(order)
    trail = Trail(np.empty(size, np.int64), np.empty(size, np.int64), integers(2), floats(1))
    trail.cursor[0], trail.best[0] = 1, best
    earlier, kept, spare = new_states(2 * beam), new_states(2 * beam), new_states(2 * beam)
    earlier.room[0], earlier.costs[0], earlier.nodes[0] = room, 0.0, ROOT
    count, unexplored = 1, np.inf

    for at in range(len(order)):
        after = Outlook(gains[at + 1], losses[at + 1], reduced[at + 1], price)
        kept_count = -1  # Until an option has been merged, the states kept are the earlier ones.
        for option in range(options.stages[order[at]], options.stages[order[at] + 1]):
            width, cost = options.widths[option], options.costs[option]
            if cost + price * (width - room) >= trail.best[0] - tolerance:
                continue
            if trail.cursor[0] + count > size:
                collect(trail, earlier.nodes[:count], kept.nodes[: max(kept_count, 0)])
                work = work if trail.cursor[0] + 2 * beam <= size else 0
            if work <= 0:
                before = Outlook(gains[at], losses[at], reduced[at], price)
                for state in range(count):
                    unexplored = min(
                        unexplored, lower_bound(earlier.room[state], earlier.costs[state], before)
                    )
                return trail, unexplored
            source, source_count = (earlier, count) if kept_count < 0 else (kept, kept_count)
            work -= source_count + count
            taken = (option, width, cost)
            kept_count = merge(source, source_count, earlier, count, taken, after, tolerance, trail, spare)
            kept, spare = spare, kept
            if kept_count > beam:
                kept_count, dropped = halve(kept, kept_count, after)
                unexplored = min(unexplored, dropped)
        if kept_count >= 0:
            earlier, kept, count = kept, earlier, kept_count
        if count == 0:
            break
    return trail, unexplored
