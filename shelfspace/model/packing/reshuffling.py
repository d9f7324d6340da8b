"""Searches that find a packing quickly, and prove nothing."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.packing.task import Task

_MOST_DIVIDED = 12
#: A step may add about this share of an overflow, which gets the search out of a dead end.
_NOISE = 0.15


def widest_first(task: Task, spread: bool) -> Ints:
    """Place those with the fewest shelves first, then the widest: on the emptiest shelf, or the fullest."""
    needs, allowed, room = task.needs, task.allowed, task.widths.copy()
    shelves = np.empty(len(needs), np.int64)
    for product in np.lexsort((-needs.max(axis=1), allowed.sum(axis=1))):
        left = room - needs[product]
        if (fitting := np.flatnonzero(allowed[product] & (left >= 0))).size:
            order = (-left[fitting], needs[product, fitting]) if spread else (left[fitting],)
            shelf = fitting[np.lexsort(order)[0]]
        else:
            shelf = np.flatnonzero(allowed[product])[left[allowed[product]].argmax()]
        shelves[product], room[shelf] = shelf, max(left[shelf], -task.widths[shelf])
    return shelves


def reshuffled(task: Task, start: Ints) -> Iterator[Ints]:
    """Divide the products of two shelves anew, in the way that overflows least, again and again.

    Each step yields the placement with the least overflow so far.
    """
    rng, needs = np.random.default_rng(0), task.needs.astype(np.float64)
    best, least, shelves, everyone = start, (np.inf, 0), start.copy(), np.arange(start.size)
    while True:
        excess = np.bincount(shelves, needs[everyone, shelves], task.widths.size) - task.widths
        overfull = np.flatnonzero(excess > 0)
        overflow = excess[overfull].sum()
        if (overflow, overfull.size) < least or not overflow:
            best, least = shelves.copy(), (overflow, overfull.size)
        yield best
        # Shelves that hold are stirred too, or their products would never be on offer in new company.
        is_aimed = overfull.size and rng.random() < 0.7
        product = _one_of(np.flatnonzero(shelves == _one_of(overfull, rng)) if is_aimed else everyone, rng)
        first, others = shelves[product], np.flatnonzero(task.allowed[product])
        if not (others := others[others != first]).size:
            continue
        roomy = others[excess[others] < 0]
        second = _one_of(roomy if roomy.size and rng.random() < 0.5 else others, rng)
        movable = np.flatnonzero((shelves == first) | (shelves == second))
        movable = movable[task.allowed[movable, first] & task.allowed[movable, second]]
        movable = rng.permutation(movable)[:_MOST_DIVIDED]
        leaving = np.where(shelves[movable] == first, 1, -1)
        changes = np.stack([-leaving * needs[movable, first], leaving * needs[movable, second]])
        after = (changes @ _subsets(movable.size) + excess[[first, second], None]).clip(0).sum(axis=0)
        noise = _NOISE * (overflow / max(overfull.size, 1) or 1)
        moved = movable[_subsets(movable.size)[:, (after - noise * rng.gumbel(size=after.size)).argmin()] > 0]
        shelves[moved] = first + second - shelves[moved]


def _one_of(options: Ints, rng: "np.random.Generator") -> int:
    return int(options[int(rng.random() * options.size)])


@cache
def _subsets(size: int) -> Floats:
    """A column of zeros and ones for each."""
    return (np.arange(2**size) >> np.arange(size)[:, None] & 1).astype(np.float64)
