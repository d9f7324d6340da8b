"""A dynamic programme over the products, whose states are the room left in each shelf and constraint.

It keeps only the most hopeful states. What it leaves out is bounded, so a narrow sweep finds good plans
and a wide one proves them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import floats, integers, leaf
from shelfspace_exact.proof.guide import Guide, counted_too_often
from shelfspace_exact.proof.outlook import Choices, Outlooks, fill_outlooks, look
from shelfspace_exact.proof.ways import Ways

#: The outlooks may take as much work as the sweep, and this much more for each product and shelf.
_OUTLOOK_WORK, _MOST_STEPS = 500, 8_000_000
#: Sums of a constraint that differ only in these last bits are the same but for rounding.
_ROUNDING_BITS = 10


class _Tallies(NamedTuple):
    """A state's room beside the shelves': that of the constraints, then sums that tell plans apart."""

    usage: Ints
    prices: Floats
    #: By product: the most room that it and those after it can use, for shelves and constraints.
    reach: Ints
    #: By shelf: the twin before it, or -1.
    twins: Ints


class Found(NamedTuple):
    """Each plan below `floor` is a row of `plans`, or has the marks of one that is no dearer."""

    plans: Ints
    floor: float
    work: int


class Swept(NamedTuple):
    """The cheapest plan for each sum of tags, complete below `floor`."""

    costs: Floats
    #: The sums of the plans' tags.
    tags: Ints
    floor: float
    work: int
    nodes: Ints
    trail: NDArray[np.int32]
    products: int

    def plans(self, chosen: Ints) -> Ints:
        """The ways of the `chosen` plans, one plan a row."""
        plans, nodes = np.empty((chosen.size, self.products), np.int64), self.nodes[chosen]
        for product in reversed(range(self.products if chosen.size else 0)):
            nodes, plans[:, product] = self.trail[nodes].T
        return plans

    def cheapest(self, most: int) -> Found:
        order = np.argsort(self.costs, kind="stable")
        return Found(self.plans(order[:most]), self.costs[order[most:]].min(initial=self.floor), self.work)


def sweep(ways: Ways, guide: Guide, ceiling: float, width: int, tags: Ints) -> Swept:
    """Look for the plans below `ceiling`, with `width` states at most. `tags` has a row for each way."""
    count, shelf_count, limit_count = ways.count, ways.capacities.size, ways.limits.size
    choices = Choices(ways.start, ways.shelves, ways.widths, ways.costs + ways.usage @ guide.limit_prices)
    needs = np.zeros((count + 1, shelf_count + 1), np.int64)
    np.maximum.at(needs, (ways.owners, ways.shelves), ways.widths)
    needs = np.hstack([needs[:, :-1], np.vstack([ways.most(ways.usage), 0 * ways.limits])])

    most_work = _OUTLOOK_WORK * ways.visits.sum() + width * (ways.ids.size + count * shelf_count)
    outlooks = Outlooks.empty(count, min(most_work, _MOST_STEPS) + shelf_count, guide.width_prices)
    ceilings = guide.fillings + (ceiling - guide.bound)
    looked = fill_outlooks(choices, guide.away, ways.capacities, ceilings, most_work, outlooks)

    excess = counted_too_often(ways, guide.away)
    twins = np.full(shelf_count + 1, -1)
    for shelves in ways.twins if shelf_count > 1 else ():
        twins[shelves[1:]] = shelves[:-1]
    tallies = _Tallies(
        np.hstack([ways.usage, -tags]), guide.limit_prices, needs[::-1].cumsum(axis=0)[::-1].copy(), twins
    )
    rooms = np.empty((2, width, shelf_count + tallies.usage.shape[1]), np.int64)
    rooms[0, 0] = np.concatenate([ways.capacities, ways.limits, np.zeros(tags.shape[1], np.int64)])
    costs, nodes = np.empty((2, width)), np.empty((2, width), np.int64)
    trail = np.empty((count * width + 1, 2), np.int32)
    rest = ways.offset - guide.rounding - np.append(excess[::-1].cumsum()[::-1], 0)
    size, floor, work = _sweep(
        choices, ways.costs, tallies, outlooks, rest, ceiling, rooms, costs, nodes, trail
    )
    last, work = count % 2, work + looked
    tags = rooms[last, :size, shelf_count + limit_count :]
    return Swept(costs[last, :size] + ways.offset, tags, floor, work, nodes[last, :size], trail, count)


@compiled("lazy")
def _sweep(
    choices: Choices,
    way_costs: Floats,
    tallies: _Tallies,
    outlooks: Outlooks,
    rest: Floats,
    ceiling: float,
    rooms: Ints,
    costs: Floats,
    nodes: Ints,
    trail: NDArray[np.int32],
) -> tuple[int, float, int]:
    """The states of even and odd products take turns in `rooms`, `costs` and `nodes`."""
    start, shelves, widths, _ = choices
    width, shelf_count, limit_count = rooms.shape[1], outlooks.first.shape[1], len(tallies.prices)
    bounds, parents, taken = floats(2 * width), integers(2 * width), integers(2 * width)
    slots, looks = integers(4 * width), floats(shelf_count)
    size, used, floor, work = 1, 1, ceiling, 0
    costs[0, 0], nodes[0, 0] = 0.0, 0
    for product in range(len(start) - 1):
        now, later, found, cutoff = product & 1, ~product & 1, 0, ceiling
        for state in range(size):
            base, blocked = costs[now, state] + rest[product + 1], -1
            for shelf in range(shelf_count):
                looks[shelf] = look(outlooks, product + 1, shelf, rooms[now, state, shelf])
                if looks[shelf] == np.inf and blocked == -1:  # Only a way onto this shelf can have hope.
                    looks[shelf], blocked = 0.0, shelf
                base += looks[shelf]
            for way in range(start[product], start[product + 1]):
                shelf, bound = shelves[way], base + way_costs[way]
                twin = tallies.twins[shelf]
                while twin >= 0 and rooms[now, state, twin] != rooms[now, state, shelf]:
                    twin = tallies.twins[twin]
                if twin >= 0 or (blocked != -1 and shelf != blocked):
                    continue
                if shelf >= 0:
                    bound += look(outlooks, product + 1, shelf, rooms[now, state, shelf] - widths[way])
                    bound -= looks[shelf]
                for limit in range(limit_count):
                    room = rooms[now, state, shelf_count + limit] - tallies.usage[way, limit]
                    usable = min(room, tallies.reach[product + 1, shelf_count + limit])
                    bound += -tallies.prices[limit] * usable if room >= 0 else np.inf
                if bound < cutoff:
                    bounds[found], parents[found], taken[found], found = bound, state, way, found + 1
                    if found == 2 * width:
                        found, cutoff = width, _keep_least(bounds, parents, taken, found, width)
        work += size * (shelf_count + start[product + 1] - start[product]) + 4 * found
        if found > width:
            found, cutoff = width, _keep_least(bounds, parents, taken, found, width)
        floor, size = min(floor, cutoff), 0

        for at in range(4 * found):
            slots[at] = -1
        for child in range(found):
            state, way, key = parents[child], taken[child], np.uint64(0)
            for at in range(rooms.shape[2]):
                room = rooms[now, state, at]
                room -= (
                    tallies.usage[way, at - shelf_count]
                    if at >= shelf_count
                    else widths[way] * (at == shelves[way])
                )
                if at < shelf_count + limit_count:
                    room = min(room, tallies.reach[product + 1, at])
                rooms[later, size, at] = room
                key = (key ^ np.uint64(_coarse(room, at - shelf_count, limit_count))) * np.uint64(
                    0x9E3779B97F4A7C15
                )
                key ^= key >> np.uint64(32)
            slot = np.int64(key >> np.uint64(33)) * 4 * found >> 31
            while slots[slot] >= 0 and not _joined(rooms[later], slots[slot], size, shelf_count, limit_count):
                slot = (slot + 1) * (slot + 1 < 4 * found)
            if slots[slot] < 0:
                slots[slot], costs[later, size], nodes[later, size] = size, np.inf, used
                size, used = size + 1, used + 1
            if costs[now, state] + way_costs[way] < costs[later, slots[slot]]:
                costs[later, slots[slot]] = costs[now, state] + way_costs[way]
                trail[nodes[later, slots[slot]], 0] = nodes[now, state]
                trail[nodes[later, slots[slot]], 1] = way
    return size, floor, work


@leaf
def _coarse(room: int, limit: int, limit_count: int) -> int:
    return room >> _ROUNDING_BITS if 0 <= limit < limit_count else room


@leaf
def _joined(rooms: Ints, kept: int, new: int, shelf_count: int, limit_count: int) -> bool:
    """Whether two states are the same. If so, the one kept gets the more room of either."""
    for at in range(rooms.shape[1]):
        limit = at - shelf_count
        if _coarse(rooms[kept, at], limit, limit_count) != _coarse(rooms[new, at], limit, limit_count):
            return False
    for at in range(shelf_count, shelf_count + limit_count):
        rooms[kept, at] = max(rooms[kept, at], rooms[new, at])
    return True


@leaf
def _keep_least(bounds: Floats, parents: Ints, taken: Ints, count: int, kept: int) -> float:
    """Move the `kept` least bounds to the front, by Hoare's selection, and return the next."""
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = bounds[(low + high) >> 1], low, high
        while left <= right:
            while bounds[left] < pivot:
                left += 1
            while bounds[right] > pivot:
                right -= 1
            if left <= right:
                bounds[left], bounds[right] = bounds[right], bounds[left]
                parents[left], parents[right] = parents[right], parents[left]
                taken[left], taken[right] = taken[right], taken[left]
                left, right = left + 1, right - 1
        if kept <= right:
            high = right
        elif kept >= left:
            low = left
        else:
            break
    return bounds[kept]
