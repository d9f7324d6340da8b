"""What each rule allows each product on each shelf. The rules keep their names, for messages."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shelfspace.model.arrays import Flags, Ints

#: In place of a shelf's limit or a product's maximum that was left blank.
UNLIMITED = np.iinfo(np.int64).max
LOCK, ZONE = "locked", "shelf_zone"


class Locks(NamedTuple):
    """A lock holds a product's facings, its shelf, or both."""

    #: In one column. A product that is locked only to a shelf has 1, and a free one 0.
    fewest: Ints
    #: By product and shelf: 0 where it must be on another, and `UNLIMITED` where its facings are free.
    most: Ints


@dataclass(frozen=True, eq=False)
class FacingLimits:
    """Each matrix is by product and shelf, or has one column for all shelves."""

    shape: tuple[int, int]
    minimums: Mapping[str, Ints]
    #: By product: whether no facing will do in place of its minimum.
    optional: Flags | np.bool_
    maximums: Mapping[str, Ints]
    #: Maximums that give way to one facing, to the minimums and to a lock.
    yielding: Mapping[str, Ints]
    #: Where a product may not stand: for being too "tall", "deep" or "heavy", or for its `ZONE`.
    misfits: Mapping[str, Flags]
    locks: Locks | None

    def resolve(self) -> tuple[Flags, Ints, Ints]:
        """Which products need facings, and the fewest and the most, were the shelves' width no limit."""
        required, fewest = self._minimum()
        most = np.full(self.shape, UNLIMITED)
        for cap in self._caps(fewest).values():
            most = np.minimum(most, cap)
        for misfit in self.misfits.values():
            most[misfit] = 0
        if self.locks is not None:
            fewest, most = np.maximum(fewest, self.locks.fewest), np.minimum(most, self.locks.most)
            required = required | (self.locks.fewest[:, 0] > 0)
        return required, fewest, most

    def _minimum(self) -> tuple[Flags, Ints]:
        fewest, required = np.ones(self.shape, np.int64), np.zeros(self.shape[0], bool)
        if self.minimums:
            for asked in self.minimums.values():
                fewest = np.maximum(fewest, asked)
                required |= asked[:, 0] > 0
            required &= ~self.optional
        return required, fewest

    def _caps(self, fewest: Ints) -> dict[str, Ints]:
        if self.yielding and self.locks is not None:
            fewest = np.maximum(fewest, self.locks.fewest)
        return {**self.maximums, **{rule: np.maximum(cap, fewest) for rule, cap in self.yielding.items()}}

    def is_locked(self, product: int) -> bool:
        locks = self.locks
        return locks is not None and bool(locks.fewest[product, 0] or not locks.most[product].any())

    def locked_at(self, product: int) -> int | None:
        """None if its facings are free."""
        most = UNLIMITED if self.locks is None else int(self.locks.most[product].max())
        return None if most == UNLIMITED else most

    def fits(self, product: int) -> Flags:
        """The shelves that its size and its zones allow."""
        fits = np.ones(self.shape[1], bool)
        for misfit in self.misfits.values():
            fits &= ~misfit[product]
        return fits

    def misfit_words(self, product: int, shelves: Flags) -> str:
        causes = [cause for cause, misfit in self.misfits.items() if (misfit[product] & shelves).any()]
        causes = [cause for cause in causes if self.misfits[cause][product, shelves].all()][:1] or causes
        sizes = " or ".join(cause for cause in causes if cause != ZONE)
        return " or ".join([f"too {sizes}"] * bool(sizes) + [f"outside its {ZONE}"] * (ZONE in causes))

    def strictest_minimum(self, product: int, shelves: Flags) -> str:
        return max(self.minimums, key=lambda rule: (self.minimums[rule][product] * shelves).max())

    def breach(self, product: int, facings: int, shelves: Flags) -> str | None:
        """Why the product can have these facings on none of these shelves, widths and its lock aside."""
        required, fewest = self._minimum()
        if facings and not (shelves & self.fits(product)).any():
            return f"there it is {self.misfit_words(product, shelves)}"
        if facings:
            shelves = shelves & self.fits(product)
        elif not required[product]:
            return None
        if not (enough := shelves & (fewest[product] <= facings)).any():
            return f"{self.strictest_minimum(product, shelves)} needs {fewest[product, shelves].min()}"
        for rule, cap in self._caps(fewest).items():
            if (most := (cap[product] * enough).max()) < facings:
                return f"{rule} allows {most}"
        return None

    @property
    def rules(self) -> list[str]:
        """Those that a planner could give up, which a product's size is not."""
        named = [*self.minimums, *self.maximums, *self.yielding]
        return named + [ZONE] * (ZONE in self.misfits) + [LOCK] * (self.locks is not None)

    def without(self, rule: str) -> FacingLimits:
        kinds = (self.minimums, self.maximums, self.yielding)
        minimums, maximums, yielding = (
            {name: it for name, it in kind.items() if name != rule} for kind in kinds
        )
        return replace(
            self,
            minimums=minimums,
            maximums=maximums,
            yielding=yielding,
            misfits={name: misfit for name, misfit in self.misfits.items() if name != rule},
            locks=None if rule == LOCK else self.locks,
        )


def within_widths(fewest: Ints, most: Ints, widths: Ints, shelf_widths: Ints) -> Ints:
    """The most facings that each shelf holds too, or 0 where that is below the minimum."""
    most = np.minimum(most, shelf_widths // widths[:, None])
    most[most < fewest] = 0
    return most
