"""Demand as a list of possible amounts, each with its chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace import Demand, Distribution, Floats, Ints

_TINY = 1e-300
#: The keys of one product. The last stands above any ratio, and nothing is lost there.
_KEYS = 2**40


@dataclass(frozen=True, eq=False)
class Scenarios(Demand):
    """Product i's demand is μ times one of its ratios r, so L(x) = μ·E[r; r·μ > x] − x·P(r·μ > x).

    All products' ratios are in one sorted array, as `keys` i + r/(1 + r), for a single binary search.
    They are in fixed point, so that a product's loss does not depend on its place.
    """

    keys: Ints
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
        keys = np.column_stack([_key(ratios / (1 + ratios)), np.full(mean.size, _KEYS - 1)])
        chances, ratios = (np.column_stack([values, np.zeros(mean.size)]) for values in (chances, ratios))
        kept = (chances > 0) | (keys == _KEYS - 1)
        kept[:, 1:] &= (keys[:, 1:] != keys[:, :-1]) | (chances[:, :-1] == 0)
        keys += _KEYS * np.arange(mean.size)[:, None]
        tails = (values[:, ::-1].cumsum(axis=1)[:, ::-1][kept] for values in (chances * ratios, chances))
        return cls(mean, std, days, distribution, keys[kept], *tails)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        firsts = np.cumsum([0, *(part.mean.size for part in parts[:-1])]).tolist()
        keys = np.concatenate([part.keys + _KEYS * first for part, first in zip(parts, firsts, strict=True)])
        mean, std, days, *tails = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("mean", "std", "days", "tail_means", "tail_chances")
        )
        return cls(mean, std, days, parts[0].distribution, keys, *tails)

    def part(self, rows: slice) -> Self:
        """The demand of some consecutive products."""
        own = slice(*self.keys.searchsorted([_KEYS * rows.start, _KEYS * rows.stop]))
        figures = self.mean[rows], self.std[rows], self.days[rows], self.distribution
        return type(self)(
            *figures, self.keys[own] - _KEYS * rows.start, self.tail_means[own], self.tail_chances[own]
        )

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        mean, stocked = self.days[products] * daily_mean, np.maximum(stock, 0)
        above = self.keys.searchsorted(np.int64(_KEYS) * products + _key(stocked / (stocked + mean + _TINY)))
        loss = mean * self.tail_means[above] - stock * self.tail_chances[above]
        return np.maximum(loss, np.maximum(mean - stock, 0))

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats:
        return self.loss(products, stock, daily_mean)


def _key(share: Floats) -> Ints:
    return (share * (_KEYS - 2)).astype(np.int64)
