"""Which periods count: those in which the store traded, from each product's launch on."""

from dataclasses import dataclass

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints

#: A first sale is a launch if the product's later sales leave so long a wait less likely than this.
_LAUNCH_CHANCE = 0.02


@dataclass(frozen=True)
class StoreTotals:
    """For each period of one store: its rows, the products that sold, and their units."""

    rows: Ints
    selling: Ints
    units: Floats

    def trading(self, daily: bool) -> Flags:
        """A store is shut when it has no row, or when it is busy otherwise and all its rows are zeros."""
        listed, sold = self.rows > 0, self.selling > 0
        if not sold.any():
            return listed
        typical_units = np.median(self.units[sold])
        if typical_units >= 10 and np.median(self.selling[sold]) >= 2:
            return sold
        if daily and typical_units <= 2:
            # With sales this thin, days without any are to be expected, and skipping them inflates demand.
            weekday = np.arange(listed.size) % 7
            first, last = np.flatnonzero(listed)[[0, -1]]
            possible = np.bincount(weekday, listed, 7)[weekday] > 0
            possible[:first] = possible[last + 1 :] = False
            if listed.sum() < 0.8 * possible.sum():
                return possible
        return listed


def launches(first_sale: Ints, selling: Ints, units: Floats, periods: int) -> Ints:
    """The first period that counts for each product, which sold `units` in `selling` of the `periods`.

    It is that of the first sale, or 0 for a product so slow that the wait for that sale proves nothing.
    """
    since = periods - first_sale
    idle_share = (since - selling + 1) / (since + 1)
    is_new = (idle_share**first_sale < _LAUNCH_CHANCE) & ((selling > 1) | (units >= 3))
    return np.where(is_new, first_sale, 0)
