"""The undominated states of the dynamic programme, and the trail of options that led to each."""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.kernels import inner, integers, leaf

#: Node 0 of a trail is its root: no option taken.
ROOT = 0


class States(NamedTuple):
    """By falling room, and so by falling cost. Negative room is width that must yet be given back."""

    room: Ints
    costs: Floats
    nodes: Ints


class Trail(NamedTuple):
    """`cursor` holds the number of nodes and the node of the best plan; `best` holds that plan's cost."""

    parents: Ints
    options: Ints
    cursor: Ints
    best: Floats


class Outlook(NamedTuple):
    """What the stages to come can offer: the most saved for each unit of width that they take, the least
    lost for each unit that they free, and their lowest reduced cost at `price`."""

    gain: float
    loss: float
    reduced: float
    price: float


@inner
def new_states(size: int) -> States:
    return States(np.empty(size, np.int64), np.empty(size, np.float64), np.empty(size, np.int64))


@leaf
def lower_bound(room: int, cost: float, outlook: Outlook) -> float:
    """The least that a state can come to by taking further options."""
    rate = outlook.gain if room >= 0 else outlook.loss
    return max(cost - room * rate, cost - room * outlook.price + outlook.reduced)


@leaf
def merge(
    kept: States,
    kept_count: int,
    earlier: States,
    earlier_count: int,
    option: tuple[int, int, float],
    outlook: Outlook,
    tolerance: float,
    trail: Trail,
    out: States,
) -> int:
    """Merge `kept` with `earlier` after `option` (its index, width and cost), keeping what has hope."""
    index, option_width, option_cost = option
    best, nodes = trail.best[0], trail.cursor[0]
    a = b = count = 0
    lowest = np.inf
    while a < kept_count or b < earlier_count:
        takes = a == kept_count
        if not takes and b < earlier_count:
            ahead = earlier.room[b] - option_width - kept.room[a]
            takes = ahead > 0 or (ahead == 0 and earlier.costs[b] + option_cost < kept.costs[a])
        if takes:
            room, cost, node = (
                earlier.room[b] - option_width,
                earlier.costs[b] + option_cost,
                earlier.nodes[b],
            )
            b += 1
        else:
            room, cost, node = kept.room[a], kept.costs[a], kept.nodes[a]
            a += 1
        if cost >= lowest:
            continue
        lowest = cost
        is_best = room >= 0 and cost < best
        best = cost if is_best else best
        has_hope = lower_bound(room, cost, outlook) < best - tolerance
        if takes and (is_best or has_hope):
            trail.parents[nodes], trail.options[nodes] = node, index
            node, nodes = nodes, nodes + 1
        if is_best:
            trail.cursor[1] = node
        if has_hope:
            out.room[count], out.costs[count], out.nodes[count] = room, cost, node
            count += 1
    trail.best[0], trail.cursor[0] = best, nodes
    return count


@leaf
def halve(states: States, count: int, outlook: Outlook) -> tuple[int, float]:
    """Keep the more hopeful of each two neighbours. Return the count, and the least bound among the rest."""
    dropped = np.inf
    for pair in range((count + 1) // 2):
        keep = 2 * pair
        if keep + 1 < count:
            first = lower_bound(states.room[keep], states.costs[keep], outlook)
            second = lower_bound(states.room[keep + 1], states.costs[keep + 1], outlook)
            keep += second < first
            dropped = min(dropped, max(first, second))
        states.room[pair], states.costs[pair] = states.room[keep], states.costs[keep]
        states.nodes[pair] = states.nodes[keep]
    return (count + 1) // 2, dropped


@inner
def collect(trail: Trail, one: Ints, other: Ints) -> None:
    """Drop the nodes that lead neither to the best plan nor to a node in either list, and renumber."""
    lists = (one, other, trail.cursor[1:])
    numbers = integers(trail.cursor[0])
    for nodes in lists:
        for node in nodes:
            while node > ROOT and not numbers[node]:
                numbers[node], node = 1, trail.parents[node]
    count = 1
    for node in range(1, len(numbers)):
        if numbers[node]:
            trail.parents[count], trail.options[count] = numbers[trail.parents[node]], trail.options[node]
            numbers[node], count = count, count + 1
    trail.cursor[0] = count
    for nodes in lists:
        for at in range(len(nodes)):
            nodes[at] = numbers[nodes[at]]
