"""How far a plan's loss may fall from its prediction, by what its stock would have lost in the past.

The history is replayed at the demand model's means, so the range does not lean on the model's tail. The
constants were fitted to back-tests; docs/demand.md has how often the range then holds.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace.model.arrays import Floats
from shelfspace.model.demand import Demand
from shelfspace.model.history import History

_MONTH, _QUARTER, _YEAR = 28, 91, 364
#: The 90th percentile of a standard normal.
_Z = 1.2816
#: A product's level will be lower than its mean, or higher, with these chances.
_LEVELS, _CHANCES = np.array([0.8, 1, 1.25]), np.array([0.55, 0, 0.45])
#: Half-lives in days: of a past cycle's weight, and of the two means whose ratio is the momentum.
_MEMORY, _MOMENTUM_DAYS = 120, np.array([14, 60])
#: The level's logarithm is expected to rise by the momentum, by this for a single month of history, and in a
#: quarter of an unseen season by this many deviations of a product's month: unknown seasons are mostly peaks.
_SHORT_HISTORY, _UNSEEN_RISE = 0.12, 0.22
#: Its variance for each unit of `wander`; and for an unseen quarter, at least and for each unit of `unrest`.
_WANDER, _UNSEEN, _UNSEEN_UNREST = 0.7, 0.0005, 0.01
#: The level's relative error for each share of the demand that empty shelves hid.
_HIDDEN = 0.5
#: The weights of chance from cycle to cycle, and of the loss that only an error of the levels brings.
_SAMPLING, _UNTRIED = 1.2, 1.5
#: The median lies so many deviations below the centre, which loses this share in a quarter.
_SKEW, _FADING = 0.65, 0.05
#: More of the plan's days count as this many: over a longer time, errors begin to offset each other.
_LONGEST = 182
_TINY = 1e-9


@dataclass(frozen=True)
class Swings:
    """How a category's sales have moved."""

    #: The logarithm of its last weeks' sales over its last months'.
    momentum: float
    #: The relative variance of a month's sales: of the typical product, and of the whole category.
    unrest: float
    wander: float
    #: The share of the demand that was not sold but inferred.
    hidden: float

    @classmethod
    def of(cls, history: History) -> Self:
        seen, period = np.isfinite(history.units), history.period_days
        units, periods = np.where(seen, history.demand, 0), seen.shape[1]
        if periods < 2 or not units.any():
            return cls(0, 0, 0, 0)
        weights = _recency(history, _MOMENTUM_DAYS[:, None])
        weeks, months = weights @ units.sum(axis=0) / weights.sum(axis=1) + _TINY
        length = max(min(int(_MONTH / period), periods // 4), 1)
        firsts = np.arange(periods % length, periods, length)
        found, counts = (np.add.reduceat(one, firsts, axis=1, dtype=np.float64) for one in (units, seen))
        expected = counts * (found.sum(axis=1) / (counts.sum(axis=1) + _TINY))[:, None] + _TINY
        unrest = ((found - expected) ** 2 / expected).sum() / expected.sum() * firsts.size / (firsts.size - 1)
        wander = np.log(found.sum(axis=0) / expected.sum(axis=0) + 0.02).var(ddof=1)
        hidden = 0 if history.sold_out is None else 1 - np.nansum(history.units) / units.sum()
        return cls(float(np.log(weeks / months)), float(unrest), float(wander), float(hidden))


@dataclass(frozen=True, eq=False)
class Variability:
    """It only holds the history, and so costs nothing until a range is asked for."""

    history: History
    horizon_days: int

    def loss_range(self, demand: Demand, stock: Floats, daily_mean: Floats) -> tuple[float, float]:
        """An 80% interval for the mean units lost a day over the plan's days. It holds the predicted loss.

        The cube root of the loss is taken to be normal. An error of the category's level is common to its
        products, so it acts on the whole loss, through that loss's elasticity.
        """
        history = self.history
        predicted, losses, variance = _replayed(history, demand, stock, daily_mean, self.horizon_days)
        if (centre := _CHANCES @ losses + _TINY * predicted) < 1e-100:
            return 0.0, predicted
        swings, unseen = Swings.of(history), min(_unseen_days(history), _LONGEST) / _QUARTER
        months = max(history.units.shape[1] * history.period_days / _MONTH, 1)
        rise = swings.momentum + _SHORT_HISTORY / months + _UNSEEN_RISE * np.sqrt(swings.unrest) * unseen
        error = _WANDER * swings.wander + (_UNSEEN + _UNSEEN_UNREST * swings.unrest) * unseen
        error += (_HIDDEN * swings.hidden) ** 2

        elasticity = (losses[2] - losses[0]) / np.log(_LEVELS[2] / _LEVELS[0]) / centre
        untried = np.log((losses[1] / centre + 0.3) / 1.3)
        deviation = np.sqrt(_SAMPLING * variance / centre**2 + error * elasticity**2 + _UNTRIED * untried**2)
        faded = _FADING * min(self.horizon_days, _LONGEST) / _QUARTER
        factor = np.exp(np.clip(elasticity * rise - faded, -1, 1))
        low, high = (factor * max(1 + (z - _SKEW) * deviation / 3, 0) ** 3 for z in (-_Z, _Z))
        # Markov's inequality: no amount has a 90th percentile above ten times its mean.
        high = max(centre, predicted) * min(high, 10)
        return min(float(centre * low), predicted), max(float(high), predicted)


def _replayed(
    history: History, demand: Demand, stock: Floats, daily_mean: Floats, horizon: int
) -> tuple[float, Floats, float]:
    """Units lost a day: as predicted, as replayed at each of the `_LEVELS`, and their variance by chance."""
    days, totals = demand.days, history.totals(demand.days)
    is_window = np.isfinite(totals)
    weights = is_window * _recency(history, _MEMORY)
    weights /= weights.sum(axis=1, keepdims=True) + 1e-300
    totals = np.where(is_window, totals, 0)
    past = np.vecdot(weights, totals)
    totals *= (daily_mean * days / np.where(past > 0, past, np.inf))[:, None]
    lost = np.maximum(_LEVELS[:, None, None] * totals - stock[:, None], 0)
    losses = np.vecdot(lost, weights)

    products = np.tile(np.arange(stock.size), _LEVELS.size)
    modelled = demand.loss(products, stock[products], np.outer(_LEVELS, daily_mean).ravel()).reshape(
        losses.shape
    )
    # The model speaks for a product without a whole cycle of sales, or whose cycle is less than a period.
    unshown = np.maximum(modelled - losses, 0) * ((past == 0) | (days < history.period_days))
    scale = 1 / (days * np.sqrt(np.maximum(horizon / np.maximum(days, history.period_days), 1)))
    variance = (unshown[1] * demand.std * np.sqrt(days)) @ scale**2
    if is_window.any():  # Of the category's sum, since products peak together.
        variance += (scale @ lost[1])[is_window.any(axis=0)].var()
    return float(modelled[1] @ (1 / days)), (losses + unshown) @ (1 / days), float(variance)


def _recency(history: History, half_life: float | Floats) -> Floats:
    return 0.5 ** (np.arange(history.units.shape[1])[::-1] * history.period_days / half_life)


def _unseen_days(history: History) -> float:
    """The days of the plan that fall in a time of year of which the history has nothing."""
    if history.dates is None or history.plan_dates is None or not history.dates.size:
        return _QUARTER
    first, last = history.dates[[0, -1]].astype(np.int64)
    into = (history.plan_dates[:_YEAR].astype(np.int64) - first) % _YEAR
    return float(np.count_nonzero(into >= last - first + history.period_days))
