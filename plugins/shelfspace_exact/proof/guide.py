"""A bound that knows that a shelf holds whole facings: price the products, not the width.

Let every shelf choose its own filling, a knapsack in which a product that stays off costs `away`. Whatever
those costs, the fillings' sum, less the costs counted too often, is a lower bound (Dantzig and Wolfe).
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.kernels import ROUNDING
from shelfspace_exact.proof.knapsacks import Knapsacks
from shelfspace_exact.proof.ways import Ways


class Guide(NamedTuple):
    limit_prices: Floats
    #: By product, and at most its cost with no facing.
    away: Floats
    #: By shelf: a bound on its cheapest filling, and the critical price of its width.
    fillings: Floats
    width_prices: Floats
    #: The allowance for rounding, which `bound` has been lowered by.
    rounding: float
    bound: float


def counted_too_often(ways: Ways, away: Floats) -> Floats:
    """A product's cost away is in each shelf that it may stand on, and belongs in one fewer."""
    return np.where(ways.visits == 1, 0, away) * (ways.visits - 1)


def unlisted_costs(ways: Ways, limit_prices: Floats) -> Floats:
    """Each product's cost with no facing, the constraints paid for; infinite where it must have one."""
    return ways.least(np.where(ways.shelves < 0, ways.costs + ways.usage @ limit_prices, np.inf))


class Filler:
    """Fills every shelf on its own, and twins only once."""

    def __init__(self, ways: Ways) -> None:
        self._ways, self._knapsacks = ways, Knapsacks(ways)
        self._members = [np.flatnonzero(self._knapsacks.last[twins[0]]) for twins in ways.twins]
        self._size = float(ways.least(np.abs(ways.costs)).sum())
        self._unlisted = np.zeros(0)
        #: The work of one call.
        self.work = 10_000 + sum(2000 + 150 * members.size for members in self._members)

    def guide(self, away: Floats, limit_prices: Floats) -> tuple[Guide, Ints]:
        """The guide at these prices; and by kind of shelf and product, the way in its filling, or -1."""
        ways = self._ways
        if limit_prices.size or not self._unlisted.size:
            self._unlisted = unlisted_costs(ways, limit_prices)
            self._knapsacks.set_costs(ways.costs + ways.usage @ limit_prices)
        away = np.where(ways.visits > 1, np.minimum(away, self._unlisted), self._unlisted)
        fillings, prices = np.zeros((2, ways.capacities.size))
        chosen = np.full((len(ways.twins), ways.count), -1)
        for row, twins, members in zip(chosen, ways.twins, self._members, strict=True):
            row[members], fillings[twins], prices[twins] = self._knapsacks.fill(
                twins[0], members, away[members]
            )
        excess, worth = counted_too_often(ways, away), float(limit_prices @ ways.limits)
        rounding = ROUNDING * (self._size + 2 * worth + 2 * float(np.abs(excess).sum()))
        bound = ways.offset + float(fillings.sum() - excess.sum()) - worth - rounding
        return Guide(limit_prices, away, fillings, prices, rounding, bound), chosen
