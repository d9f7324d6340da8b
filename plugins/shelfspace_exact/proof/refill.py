"""Better plans: empty a few shelves and fill them again, one after the other, each exactly.

While a shelf is filled, a product that stays off it counts at its best offer from the shelves still
empty. Nudges to those offers make each try different, and divide products among shelves that are alike.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_exact.proof.knapsacks import Knapsacks
from shelfspace_exact.proof.prices import Prices
from shelfspace_exact.proof.ways import Ways

#: How many shelves a try takes. The first tries take all, to get away from the greedy start.
_SHELVES_A_TRY = (2, 2, 3, 3, 3, 4, 4, 5, 7)
_WHOLE_TRIES = 3
#: After so many tries without a better plan, a somewhat worse one may be taken as the way out.
_STALLED = 200
_TRIES_A_PRICE = 8


class _Try(NamedTuple):
    """The shelves in the order of filling. A product without a facing takes part if one of them comes
    within `reach` of its best offer. The outcome is kept unless it is worse by more than `allowance`."""

    order: Ints
    nudges: Floats
    reach: float
    allowance: float


class Refills:
    """A walk from `plan`, which has a way for each product. `best` is the best plan that it has met.

    The walk may break a constraint, at a price that rises while it does.
    """

    def __init__(self, ways: Ways, prices: Prices, plan: Ints, rng: np.random.Generator) -> None:
        self.ways, self._prices, self._rng, self._knapsacks = ways, prices, rng, Knapsacks(ways)
        self._limit_prices = prices.of_limits + 0.02 * prices.of_a_step(ways) / ways.limit_units
        self._pressure = np.where(prices.of_limits > 0, 1.0, 0.1)
        self._set_prices(prices.of_limits)
        self._facing_price = float(prices.of_width.mean() * ways.facing_width)
        self._noise = rng.normal(size=2 * self._offers.size + 1000)
        self.best = self._plan = plan
        self._score, self._lowest = self._scored(plan)
        self.tries = self.work = self._improved = 0

    def step(self) -> bool:
        """Try once, and say whether `best` is better for it."""
        ways, gap = self.ways, abs(self._lowest[1] - self._prices.bound)
        shelves = ways.shelves[self._plan]
        order, nudges, reach, allowance = self._drawn(shelves, gap)
        self.tries += 1
        if ways.limits.size and (self.tries % _TRIES_A_PRICE == 0 or order.size == 1):
            self._reprice()
        is_emptied = np.zeros(ways.capacities.size + 1, bool)
        is_emptied[order] = True
        is_tempted = (shelves < 0) & (self._regrets[order].min(axis=0) <= reach)
        plan = self._refilled(np.flatnonzero(is_emptied[shelves] | is_tempted), order, nudges)
        if plan is None:
            return False
        score, standing = self._scored(plan)
        if score <= self._score + allowance:
            self._plan, self._score = plan, score
        if is_better := standing < (self._lowest[0], self._lowest[1] - 1e-9 * gap):
            self.best, self._lowest, self._improved = plan, standing, self.tries
        return is_better

    def _drawn(self, shelves: Ints, gap: float) -> _Try:
        rng, count, shelf_count = self._rng, self.ways.count, self.ways.capacities.size
        size, loudness, openness, offset, kind = rng.random(5).tolist()
        order, is_whole = rng.permutation(shelf_count), self.tries < _WHOLE_TRIES
        # The prices are a poor guide where the gap is worth many facings a shelf.
        if not is_whole and shelf_count > 1 and 2 * kind * (gap + 2 * shelf_count * self._facing_price) < gap:
            loud = 10 * (gap + self._prices.of_width @ self.ways.capacities)
            return _Try(order[:2], loud * _exchange(shelves, order[:2], rng), gap, gap * loudness**3)
        order = order if is_whole else order[: _SHELVES_A_TRY[int(size * len(_SHELVES_A_TRY))]]
        scale = self._facing_price + (0 if is_whole else gap / shelf_count)
        allowance = gap * rng.random() ** 4 if self.tries - self._improved > _STALLED else 0.0
        reach = gap if is_whole or openness < 0.1 else min(gap, scale / 2)
        # Mostly faint, to break ties; at times as loud as a facing's worth, to leave a dead end.
        noise = self._noise[int(offset * self._noise.size / 2) :][: count * order.size]
        return _Try(order, scale * 10 ** (3 * loudness**2 - 3) * noise.reshape(-1, count), reach, allowance)

    def _reprice(self) -> None:
        ways, rng = self.ways, self._rng
        is_broken = ways.usage[self._plan].sum(axis=0) > ways.limits
        self._pressure *= np.where(is_broken, 1 + 0.2 * rng.random(), 1 - 0.1 * rng.random())
        self._pressure = self._pressure.clip(np.where(self._prices.of_limits > 0, 0.9, 0.01), 1e9)
        self._set_prices(self._limit_prices * self._pressure * rng.lognormal(0, 0.1, ways.limits.size))
        self._score, self.work = self._scored(self._plan)[0], self.work + 10 * ways.ids.size

    def _set_prices(self, of_limits: Floats) -> None:
        ways = self.ways
        costs = ways.costs + ways.usage @ of_limits
        self._knapsacks.set_costs(costs)
        self._offers = ways.offers(costs + self._prices.of_width[ways.shelves] * ways.widths).T.copy()
        self._regrets = self._offers[:-1] - self._offers.min(axis=0)

    def _scored(self, plan: Ints) -> tuple[float, tuple[int, float]]:
        """Its cost with the constraints paid for; and by how much it breaks them, with its plain cost."""
        ways = self.ways
        cost = ways.offset + ways.costs[plan].sum()
        if not ways.limits.size:
            return cost, (0, cost)
        excess = ways.usage[plan].sum(axis=0) - ways.limits
        prices = np.where(
            excess > 0, 1.2 * self._limit_prices * self._pressure.clip(1), 0.8 * self._prices.of_limits
        )
        return cost + prices @ excess, (excess.clip(0).sum(), cost)

    def _refilled(self, pool: Ints, order: Ints, nudges: Floats) -> Ints | None:
        """A positive nudge, in the row of a shelf's turn, draws a product to that shelf."""
        plan = self._plan.copy()
        plan[pool] = self.ways.unlisted[pool]
        aways = np.minimum.accumulate(self._offers[np.append(order, -1)[:0:-1]], axis=0)[::-1]
        aways[:-1] += nudges[: order.size - 1]
        for shelf, away in zip(order.tolist(), aways, strict=True):
            members = pool[self._knapsacks.last[shelf][pool] > 0]
            self.work += 3000 + 150 * members.size
            if members.size:
                chosen, bound, _ = self._knapsacks.fill(shelf, members, away[members])
                if bound == np.inf:
                    return None
                plan[members] = np.where(chosen < 0, plan[members], chosen)
                pool = pool[plan[pool] == self.ways.unlisted[pool]]
        return None if plan.min() < 0 else plan


def _exchange(shelves: Ints, pair: Ints, rng: np.random.Generator) -> Floats:
    """Nudges that hold the products of two shelves where they are, but for up to three that change over."""
    nudges = (shelves == pair[0]).astype(np.float64) - (shelves == pair[1])
    nudges[rng.permutation(np.flatnonzero(nudges))[: rng.integers(1, 4)]] *= -1
    return nudges[None]
