"""Demand between two deliveries, and the units that a given stock loses to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from shelfspace.model.arrays import Floats, FrozenArrays, Ints

if TYPE_CHECKING:
    from shelfspace.model.history import History


class Distribution:
    """The shape of demand between two deliveries. Subclass it with a `name` and a `loss`."""

    name: ClassVar[str]
    #: True if a table of means and deviations is not enough to use it.
    needs_history: ClassVar[bool] = False

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """E[(X − stock)⁺] for demand X of this mean and deviation. The three arrays have one shape."""
        raise NotImplementedError

    def fit(self, history: History, days: Floats) -> Demand:
        """Estimate one category's demand from its sales, for deliveries that are `days` apart."""
        return Demand(history.daily_mean(), history.daily_std(), days, self)


@dataclass(frozen=True, eq=False)
class Demand(FrozenArrays):
    """Each product's daily sales (`mean` A, `std` B) and its `days` to delivery R."""

    mean: Floats
    std: Floats
    days: Floats
    distribution: Distribution

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        """Units lost between two deliveries by `products` (indices), with A replaced by `daily_mean`.

        Demand has μ = R·A and σ = √R·B. The three arrays have one shape.
        """
        days = self.days[products]
        return self.distribution.loss(stock, days * daily_mean, np.sqrt(days) * self.std[products])

    def warm_up(self) -> None:
        """Let the distribution import what it needs, before a run's clock starts."""
        if type(self.distribution) not in _warm:
            self.loss(np.zeros(1, np.int64), np.ones(1), self.mean[:1])
            _warm.add(type(self.distribution))


_warm: set[type[Distribution]] = set()
