"""What a plan's stock would have met of the sales that followed."""

from dataclasses import dataclass

import numpy as np

from shelfspace.model.arrays import Floats
from shelfspace.model.history import History


@dataclass(frozen=True)
class Replay:
    """Each product's sales over every window of its days to delivery, as any day could be a delivery day."""

    totals: Floats
    #: What each window counts for, so that a product's windows add up to the days replayed. 0 at NaN totals.
    weights: Floats

    @classmethod
    def of(cls, later: History, days: Floats) -> "Replay":
        totals = later.totals(days)
        is_window = np.isfinite(totals)
        cycles = later.observed() * later.period_days / days
        weights = is_window * (cycles / np.maximum(is_window.sum(axis=1), 1))[:, None]
        return cls(np.nan_to_num(totals), weights)

    def units(self) -> float:
        return float((self.totals * self.weights).sum())

    def lost_units(self, stock: Floats) -> float:
        """With a full shelf at each delivery and no back room."""
        return float((np.maximum(self.totals - stock[:, None], 0) * self.weights).sum())

    def refills(self, stock: Floats) -> float:
        """How often a back room would have had to refill an emptied shelf, for nothing to be lost."""
        shelved = stock > 0
        fills = np.ceil(self.totals[shelved] / stock[shelved, None] - 1e-9)
        return float((np.maximum(fills - 1, 0) * self.weights[shelved]).sum())

    def predicted(self, loss_a_cycle: Floats) -> float:
        return float(loss_a_cycle @ self.weights.sum(axis=1))
