"""Shelves that many products are indifferent between, joined into one.

That is a relaxation, with none of the ties. A plan of it is a real plan if it can be packed back.
"""

from dataclasses import replace

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.proof.packing import pack
from shelfspace_exact.proof.ways import Ways, classes


def groupings(ways: Ways, reduced: Floats, near: float) -> list[Ints]:
    """Each shelf's group, where shelves are joined by ties between ways whose `reduced` cost is `near` 0.

    First only shelves that tie on most of those ways, then all that tie on a few.
    """
    likely = np.flatnonzero((reduced <= near) & (ways.shelves >= 0))
    shelf_count, numbers = ways.capacities.size, ways.take(likely).alike()
    stands = np.zeros((numbers.max(initial=0) + 1, shelf_count))
    stands[numbers, ways.shelves[likely]] = 1
    ties = stands.T @ stands
    found, sizes = {tuple(range(shelf_count)): None}, ties.diagonal()
    for is_joined in (ties >= np.maximum(0.9 * np.maximum.outer(sizes, sizes), 2), ties >= 3):
        groups, is_joined = np.arange(shelf_count), is_joined | np.eye(shelf_count, dtype=bool)
        while ((lowest := np.where(is_joined, groups, shelf_count).min(axis=1)) < groups).any():
            groups = lowest
        found[tuple(classes(groups).tolist())] = None
    return [np.array(groups) for groups in found][1:]


class Pool:
    def __init__(self, ways: Ways, groups: Ints) -> None:
        self._apart, self._groups = ways, groups
        pooled = np.append(groups, -1)[ways.shelves]
        self._numbers = ways.alike(pooled)
        self._firsts = np.sort(np.unique(self._numbers, return_index=True)[1])
        self._places = np.full((self._numbers.max() + 1, groups.size + 1), -1)
        self._places[self._numbers, ways.shelves] = np.arange(ways.ids.size)
        capacities = np.zeros(groups.max() + 1, np.int64)
        np.add.at(capacities, groups, ways.capacities)
        # Plans differ for packing if they differ in the widths that each set of shelves must hold.
        is_packed = np.append(np.bincount(groups)[groups] > 1, False)[ways.shelves]
        shapes = classes(
            ways.widths * is_packed, *((self._places >= 0)[self._numbers] * is_packed[:, None]).T
        )
        marks = ways.marks + np.random.default_rng(0).integers(2**50, size=shapes.max() + 1)[shapes]
        self.ways = replace(ways, shelves=pooled, capacities=capacities, marks=marks).take(self._firsts)

    def unpack(self, ids: Ints, work: int) -> tuple[Ints | None, bool, int]:
        """The ids of a plan on the separate shelves, or None; whether that is certain; the work done."""
        apart, is_chosen = self._apart, np.zeros(max(ids.max(), self._apart.ids.max()) + 1, bool)
        is_chosen[ids] = True
        plan = np.flatnonzero(is_chosen[apart.ids])
        spent, is_certain = 0, True
        for group in np.flatnonzero(np.bincount(self._groups) > 1):
            shelves = np.flatnonzero(self._groups == group)
            members = np.flatnonzero(np.append(self._groups, -1)[apart.shelves[plan]] == group)
            places = self._places[self._numbers[plan[members]]][:, shelves]
            packed, is_sure, used = pack(
                apart.widths[plan[members]], places >= 0, apart.capacities[shelves], work
            )
            spent += used
            if packed is None and is_sure:
                return None, True, spent
            if packed is None:
                is_certain = False
            else:
                plan[members] = places[np.arange(members.size), packed]
        return apart.whole(plan[None])[0] if is_certain else None, is_certain, spent
