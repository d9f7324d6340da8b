"""Give each next facing that fits to the product at the lowest level, where level = base + rise × facings."""

import heapq
from dataclasses import dataclass
from typing import Any

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_rules.shelving import Shelf

#: So many single steps take about as long as the shortest leap.
_FEW_STEPS = 200


def level_up(shelf: Shelf, base: Floats, rise: Floats) -> Ints:
    """The facings once none fits. A tie goes to the first product; a first step is the whole minimum."""
    facings = shelf.start.copy()
    while True:
        room = shelf.room - int((facings - shelf.start) @ shelf.widths)
        most = facings + np.minimum(shelf.most - facings, room // shelf.widths)
        growing = np.flatnonzero(np.maximum(facings + 1, shelf.fewest) <= most)
        if not growing.size:
            return facings
        columns: tuple[Any, ...] = (facings, shelf.widths, shelf.fewest, most, base, rise)
        race = _Race(room, *(column[growing] for column in columns))
        race.leap()
        facings[growing] = race.step(4 * (growing.size + _FEW_STEPS))


@dataclass
class _Race:
    """The products that can still take a facing."""

    room: int
    facings: Ints
    widths: Ints
    fewest: Ints
    most: Ints
    base: Floats
    rise: Floats

    def leap(self) -> None:
        """Hand out at once the facings below a level at which they all fit, as their order cannot matter."""
        few = self.facings.size + _FEW_STEPS
        if self.room <= few * self.widths.mean() and self.room <= 4 * few * int(self.widths.min()):
            return
        low, span = float((self.base + self.rise * self.facings).min()), float(self.rise.min())
        while self._fits(reached := self._at(low + span)):
            if (reached == self.most).all():
                self._take(reached)
                return
            low, span = low + span, 2 * span
        passed, finest = self._at(low), self.rise.min() / 1024  # No bisection separates tied products.
        while span > finest and (reached - passed).sum(dtype=np.float64) > _FEW_STEPS:
            span /= 2
            if self._fits(middle := self._at(low + span)):
                low, passed = low + span, middle
            else:
                reached = middle
        # Stop just short, so that a rounding error in the level cannot settle a tie.
        self._take(self._at(low - 1e-15 * (abs(low) + np.abs(self.base).max())))

    def step(self, limit: int) -> list[int]:
        """Hand out up to `limit` facings one by one."""
        facings, widths, fewest, most, base, rise = (
            column.tolist()
            for column in (self.facings, self.widths, self.fewest, self.most, self.base, self.rise)
        )
        queue = [(base[product] + rise[product] * count, product) for product, count in enumerate(facings)]
        heapq.heapify(queue)
        room, narrowest = self.room, min(widths)
        while queue and limit and room >= narrowest:
            product = queue[0][1]
            count = max(facings[product] + 1, fewest[product])
            need = (count - facings[product]) * widths[product]
            if count > most[product] or need > room:
                heapq.heappop(queue)
                continue
            facings[product], room, limit = count, room - need, limit - 1
            heapq.heapreplace(queue, (base[product] + rise[product] * count, product))
        return facings

    def _at(self, level: float) -> Ints:
        with np.errstate(over="ignore"):
            counts = np.clip(np.ceil((level - self.base) / self.rise), 0, 2.0**62).astype(np.int64)
        return np.clip(np.where(counts > 0, np.maximum(counts, self.fewest), 0), self.facings, self.most)

    def _fits(self, facings: Ints) -> bool:
        added = facings - self.facings
        # Floats only rule out the sums that would overflow.
        return added @ self.widths.astype(np.float64) < 2.0**63 and int(added @ self.widths) <= self.room

    def _take(self, facings: Ints) -> None:
        self.room -= int((facings - self.facings) @ self.widths)
        self.facings = facings
