"""Demand between two deliveries, and the units that a given stock loses to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from shelfspace.model.arrays import Floats, FrozenArrays, Ints

if TYPE_CHECKING:
    from shelfspace.model.history import History


class _FloorOfOneLoss:
    """A `convex_floor` speaks of one `loss`, so a subclass with a loss of its own does not inherit it."""

    def __init_subclass__(cls, **settings: object) -> None:
        super().__init_subclass__(**settings)
        owner = next(base for base in cls.__mro__ if vars(base).keys() & {"loss", "convex_floor"})
        if "convex_floor" not in vars(owner):
            cls.convex_floor = lambda *_: None  # type: ignore[attr-defined]


class Distribution(_FloorOfOneLoss):
    """The shape of demand between two deliveries. Subclass it with a `name` and a `loss`."""

    name: ClassVar[str]
    #: True if a table of means and deviations is not enough to use it.
    needs_history: ClassVar[bool] = False

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """E[(X − stock)⁺] for demand X of this mean and deviation. The three arrays have one shape."""
        raise NotImplementedError

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats | None:
        """Optional, for bounds under substitution, which moves the mean: None, or a floor under `loss`.

        For means up to `top` it is convex in the mean and at most the loss, which it meets at `top`.
        A loss that is convex in the mean is its own floor.
        """
        return None

    def fit(self, history: History, days: Floats) -> Demand:
        """Estimate one category's demand from its sales, for deliveries that are `days` apart."""
        return Demand(history.daily_mean(), history.daily_std(), days, self)


@dataclass(frozen=True, eq=False)
class Demand(FrozenArrays, _FloorOfOneLoss):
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

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats | None:
        """The distribution's `convex_floor`, as `loss` is its loss. `top` is a daily mean too."""
        days = self.days[products]
        std = np.sqrt(days) * self.std[products]
        return self.distribution.convex_floor(stock, days * daily_mean, std, days * top)

    def warm_up(self) -> None:
        """Let the distribution import what it needs, before a run's clock starts."""
        if type(self.distribution) not in _warm:
            self.loss(np.zeros(1, np.int64), np.ones(1), self.mean[:1])
            _warm.add(type(self.distribution))


_warm: set[type[Distribution]] = set()
