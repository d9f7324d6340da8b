"""Trying every packing that could matter, a shelf at a time, in Python's integers."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from shelfspace.model.arrays import Ints
from shelfspace.model.packing.task import Task

_NODES_A_STEP = 300
_MOST_REMEMBERED = 10_000_000
#: How many products of each kind are still to be placed.
Left = tuple[int, ...]


def exhaust(task: Task) -> Iterator[Ints | None]:
    """Yield None now and then, and any packing found. To end without one proves that none exists."""
    needs, kinds, counts = task.kinds
    order = np.argsort(task.shelf_kinds, kind="stable")
    least = np.where(needs > 0, needs, needs.max()).min(axis=1).tolist()
    last_chances = order.size - 1 - (needs[:, order[::-1]] > 0).argmax(axis=1)
    widths = task.widths[order].tolist()

    def fillings(depth: int, left: Left) -> Iterator[Left | None]:
        musts = (np.array(left) * (last_chances == depth)).tolist()
        if task.shelf_kinds[order[depth]] == task.shelf_kinds[order[-1]]:
            widest = next(kind for kind, count in enumerate(left) if count)
            musts[widest] = max(musts[widest], 1)  # Of like shelves, it may as well take this one.
        surplus = sum(map(int.__mul__, left, least)) - sum(widths[depth + 1 :])
        return _fillings(left, musts, needs[:, order[depth]].tolist(), least, widths[depth], surplus)

    path: list[Left] = [tuple(counts.tolist())]
    searches = [fillings(0, path[0])]
    hopeless: set[tuple[int, Left]] = set()
    while searches:
        if (left := next(searches[-1], ())) is None:
            yield None
        elif not left:
            searches.pop()
            if len(hopeless) * counts.size < _MOST_REMEMBERED:
                hopeless.add((len(searches), path[-1]))
            path.pop()
        elif not any(left):
            taken = -np.diff([*path, left], axis=0)
            shelves = np.empty(kinds.size, np.int64)
            shelves[np.argsort(kinds)] = np.tile(order[: len(path)], counts.size).repeat(taken.T.ravel())
            yield shelves
        elif (len(path), left) not in hopeless:
            searches.append(fillings(len(path), left))
            path.append(left)


def _fillings(
    left: Left, musts: list[int], needs: list[int], least: list[int], width: int, surplus: int
) -> Iterator[Left | None]:
    """What is left after each way to fill one shelf, and None now and then.

    A filling has the `musts`, and no room for another product: moving one here would spoil no packing.
    Counted at their `least` needs, its products make up the `surplus` that later shelves cannot hold.
    """
    kinds = [kind for kind, count in enumerate(left) if count and needs[kind]]
    ahead = [*accumulate((left[kind] * least[kind] for kind in reversed(kinds)), initial=0)][::-1]
    slimmest = [*accumulate((needs[kind] for kind in reversed(kinds)), min, initial=width + 1)][::-1]
    after = list(left)
    # A node: kinds decided, how many of the last were taken, room, surplus, and the narrowest left out.
    nodes = [(0, 0, width, surplus, width + 1)]
    visited = 0
    while nodes:
        if visited % _NODES_A_STEP == 0:
            yield None
        visited += 1
        decided, taken, room, surplus, narrowest = nodes.pop()
        if decided:
            after[kinds[decided - 1]] = left[kinds[decided - 1]] - taken
        if surplus > (min(room, ahead[decided]) if room >= slimmest[decided] else 0):
            continue
        if decided == len(kinds):
            if narrowest > room:
                yield tuple(after)
            continue
        kind = kinds[decided]
        need, count = needs[kind], left[kind]
        for taken in range(musts[kind], min(count, room // need) + 1):
            out = narrowest if taken == count else min(narrowest, need)
            nodes.append((decided + 1, taken, room - taken * need, surplus - taken * least[kind], out))
