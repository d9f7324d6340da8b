"""Demand as a mix of plain and promoted delivery cycles, by the promotions that are planned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from shelfspace import Demand, Distribution, Floats, History, Ints
from shelfspace_demand.scenarios import Scenarios
from shelfspace_demand.uplift import Effects, past_effects, pressure

#: Points of a standard normal, more of them in the upper tail, and their weights.
_NODES = np.linspace(-2.6, 3.4, 30)
_WEIGHTS = np.exp(-(_NODES**2) / 2)
#: Over so many days, a product's usual share of promotions counts for the calendar's vagueness.
_VAGUE_DAYS = 35
_TINY = 1e-100


class WithPromotions(Distribution):
    """Fitted to sales with their promotions taken out. The planned ones are then mixed in."""

    def fit(self, history: History, days: Floats) -> Demand:
        plain, with_planned = without_promotions(history)
        return with_planned(self.fit_plain(plain, days))

    def fit_plain(self, history: History, days: Floats) -> Demand:
        return super().fit(history, days)


def without_promotions(history: History) -> tuple[History, Callable[[Demand], Demand]]:
    """The sales with their promotions divided out, and what mixes the planned ones into a fit of those."""
    if history.promoted is not None and history.planned is not None:
        share = history.promoted if history.promoted_share is None else history.promoted_share
        if effects := past_effects(history, share.astype(np.float64)):
            usual = (share * np.isfinite(history.units)).sum(axis=1) / np.maximum(history.observed(), 1)
            planned, period = history.planned.astype(np.float64), history.period_days
            deflated = replace(history, units=history.demand / effects.factors, sold_out=None)
            return deflated, lambda plain: _mixed(plain, effects, planned, usual, period)
    return history, lambda plain: plain


@dataclass(frozen=True, eq=False)
class Mixed(Demand):
    """A `share` of each product's cycles is `promoted`. The rest are `plain`, times what siblings leave."""

    plain: Demand
    left: Floats
    promoted: Demand
    share: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        mean, std, days, left, share = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("mean", "std", "days", "left", "share")
        )
        plain = Demand.joined([part.plain for part in parts])
        promoted = Demand.joined([part.promoted for part in parts])
        return cls(mean, std, days, parts[0].distribution, plain, left, promoted, share)

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        growth, left = daily_mean / (self.mean[products] + _TINY), self.left[products]
        plain = self.plain.loss(products, stock / left, growth * self.plain.mean[products])
        return self._with_promoted(left * plain, products, stock, growth)

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats | None:
        growth, most = (mean / (self.mean[products] + _TINY) for mean in (daily_mean, top))
        left, mean = self.left[products], self.plain.mean[products]
        plain = self.plain.convex_floor(products, stock / left, growth * mean, most * mean)
        return None if plain is None else self._with_promoted(left * plain, products, stock, growth)

    def _with_promoted(self, plain: Floats, products: Ints, stock: Floats, growth: Floats) -> Floats:
        promoted = self.promoted.loss(products, stock, growth * self.promoted.mean[products])
        return plain + self.share[products] * (promoted - plain)


def _mixed(plain: Demand, effects: Effects, planned: Floats, usual: Floats, period_days: float) -> Mixed:
    """A promoted cycle is log-normal, with the variances of its uplift, its promoted days and its counts."""
    days = plain.days
    covered = _covered(planned, days, period_days)
    # Without a planned promotion, a promoted cycle is one that holds a week of it.
    hit, week = covered > 0, np.minimum(7 / days, 1)
    depth, squared = (((covered**k).sum(axis=1) + 1e-3 * week**k) / (hit.sum(axis=1) + 1e-3) for k in (1, 2))
    # Where uplifts vary widely, fewer promotions are deeper ones, or give way to cuts that are not listed.
    doubt = min(effects.vagueness * np.sqrt(planned.shape[1] / _VAGUE_DAYS), 0.8)
    share = effects.belief * ((1 - doubt) * hit.mean(axis=1) + doubt * np.minimum(usual / depth, 1))

    pressed = pressure(planned, effects.sizes)
    during, between = (
        ((pressed * when).sum(axis=1) + 1e-3 * effects.usual_pressure) / (when.sum(axis=1) + 1e-3)
        for when in (planned, 1 - planned)
    )
    uplift = np.exp(effects.log_uplift + effects.rivalry * during)
    lift = 1 + depth * (uplift - 1)
    mean = effects.level * np.exp(effects.diversion * (during - effects.usual_pressure)) * lift + _TINY
    variance = squared * uplift**2 * np.expm1(effects.variance) + (squared - depth**2) * (uplift - 1) ** 2
    variance = np.minimum(variance / (lift**2 + _TINY) + effects.lumpiness / (mean * days), 100)
    amounts = np.exp(np.sqrt(np.log1p(variance))[:, None] * _NODES)
    promoted = Scenarios.of(mean, days, plain.distribution, amounts, np.broadcast_to(_WEIGHTS, amounts.shape))

    left = np.exp(effects.belief * effects.diversion * (between - effects.usual_pressure))
    spread = (1 - share) * (left * plain.std) ** 2 + share * promoted.std**2
    spread += share * (1 - share) * days * (mean - left * plain.mean) ** 2
    mean = (1 - share) * left * plain.mean + share * mean
    return Mixed(mean, np.sqrt(spread), days, plain.distribution, plain, left, promoted, share)


def _covered(planned: Floats, days: Floats, period_days: float) -> Floats:
    """The promoted share of a cycle from each period of the plan. The last ones wrap around to the first."""
    count, horizon = planned.shape
    lengths = np.clip(np.rint(days), 1, horizon).astype(np.int64)[:, None]
    so_far = np.hstack([np.zeros((count, 1)), planned, planned]).cumsum(axis=1)
    starts = np.arange(0, horizon, int(min(period_days, 7)))
    return (np.take_along_axis(so_far, starts + lengths, axis=1) - so_far[:, starts]) / lengths
