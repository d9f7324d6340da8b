"""Demand as a list of possible amounts, each with its chance."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace import Demand, Distribution, Floats, Ints

_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Scenarios(Demand):
    """Product i's demand is μ times one of its ratios r, so L(x) = μ·E[r; r·μ > x] − x·P(r·μ > x).

    All products' ratios are in one sorted array, as `keys` 2·i + r/(1 + r), for a single binary search.
    """

    keys: Floats
    #: E[r; r ≥ this ratio] and P(r ≥ this ratio).
    tail_means: Floats
    tail_chances: Floats

    @classmethod
    def of(
        cls, mean: Floats, days: Floats, distribution: Distribution, amounts: Floats, weights: Floats
    ) -> Self:
        """Scale each row of ascending `amounts`, with `weights` to match, to the product's daily `mean`."""
        chances = weights / (weights.sum(axis=1, keepdims=True) + _TINY)
        ratios = amounts / ((chances * amounts).sum(axis=1, keepdims=True) + _TINY)
        ratios = np.where(chances > 0, ratios, 0)
        std = mean * np.sqrt(days * (chances * (ratios - 1) ** 2).sum(axis=1))
        # A last key for each product, above any ratio, at which nothing is lost.
        keys = np.column_stack([ratios / (1 + ratios), np.full(mean.size, 1.5)])
        chances, ratios = (np.column_stack([values, np.zeros(mean.size)]) for values in (chances, ratios))
        kept = (chances > 0) | (keys > 1)
        kept[:, 1:] &= (keys[:, 1:] != keys[:, :-1]) | (chances[:, :-1] == 0)
        keys += 2 * np.arange(mean.size)[:, None]
        tails = (values[:, ::-1].cumsum(axis=1)[:, ::-1][kept] for values in (chances * ratios, chances))
        return cls(mean, std, days, distribution, keys[kept], *tails)

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        mean, stocked = self.days[products] * daily_mean, np.maximum(stock, 0)
        above = self.keys.searchsorted(2 * products + stocked / (stocked + mean + _TINY))
        loss = mean * self.tail_means[above] - stock * self.tail_chances[above]
        return np.maximum(loss, np.maximum(mean - stock, 0))

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats:
        return self.loss(products, stock, daily_mean)
