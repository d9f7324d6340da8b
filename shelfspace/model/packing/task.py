"""What is to be packed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shelfspace.model.arrays import Flags, Ints


@dataclass(frozen=True)
class Task:
    """Each product must get one `allowed` shelf, where it `needs` some of the shelf's width."""

    needs: Ints
    allowed: Flags
    widths: Ints

    def overflows(self, shelves: Ints) -> list[int]:
        """By how much each shelf is overfull, in Python's integers, which neither round nor overflow."""
        excess = (-self.widths).tolist()
        needs = self.needs[np.arange(shelves.size), shelves]
        for shelf, need in zip(shelves.tolist(), needs.tolist(), strict=True):
            excess[shelf] += need
        return [max(width, 0) for width in excess]

    @cached_property
    def kinds(self) -> tuple[Ints, Ints, Ints]:
        """Like products as one kind, the widest first: their needs, each product's kind, and their counts.

        A need is 0 where the shelf is not allowed.
        """
        rows = np.column_stack([self.needs.max(axis=1), self.needs])
        distinct, kinds, counts = np.unique(-rows, axis=0, return_inverse=True, return_counts=True)
        return -distinct[:, 1:], kinds.ravel(), counts

    @cached_property
    def shelf_kinds(self) -> Ints:
        """Equal numbers for shelves that are alike, rising with the width."""
        return np.unique(np.column_stack([self.widths, self.kinds[0].T]), axis=0, return_inverse=True)[
            1
        ].ravel()
