"""How much a category's sales have varied, and so how far a plan's loss may fall from its prediction.

The constants were fitted to back-tests of `forecast`; docs/demand.md has how often the range then holds.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace.model.arrays import Floats
from shelfspace.model.demand import Demand
from shelfspace.model.history import History

_MONTH = 28
#: The 90th percentile of a standard normal.
_Z = 1.2816
#: The share of the cycles' variance that counts. The rest is the level's error, or peaks too rare for 80%.
_SAMPLING = 0.4
#: The variance of the level's logarithm: at least, and for each unit of the category's `wander`. The rest
#: is for a horizon of a month and for a history of a month, and falls in proportion to their lengths.
_LEAST, _WANDER, _HORIZON, _UNREST, _HISTORY = 0.005, 0.35, 0.014, 0.015, 0.044
#: The median loss is the predicted one times about 1 − _SKEW × its relative deviation.
_SKEW = 0.4
#: Deviations beyond the stock, at which the loss is integrated for its variance.
_BEYOND = np.array([0, 0.25, 0.6, 1.1, 1.8, 3, 5, 8, 14])
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Variability:
    horizon_days: float
    history_days: float
    period_days: float
    #: Each product's daily variance over its squared mean; NaN without a history.
    spread: Floats
    #: The relative variance of a month's sales: of the typical product, and of the whole category.
    unrest: float
    wander: float

    @classmethod
    def of(cls, history: History, horizon_days: float) -> Self:
        seen, period = np.isfinite(history.units), history.period_days
        units, count = np.where(seen, history.demand, 0), seen.sum(axis=1)
        mean, periods = units.sum(axis=1) / np.maximum(count, 1), units.shape[1]
        squares = np.maximum(np.einsum("it,it->i", units, units) - count * mean**2, 0)
        spread = np.where(
            count > 1, period * squares / np.maximum(count - 1, 1) / (mean + _TINY) ** 2, np.nan
        )
        if periods < 2:
            return cls(horizon_days, period, period, spread, 0, 0)
        length = max(min(int(_MONTH / period), periods // 2), 1)
        firsts = np.arange(periods % length, periods, length)
        found = np.add.reduceat(units, firsts, axis=1)
        expected = np.add.reduceat(seen, firsts, axis=1, dtype=np.float64) * mean[:, None] + _TINY
        unrest = ((found - expected) ** 2 / expected).sum() / expected.sum() * firsts.size / (firsts.size - 1)
        wander = np.log((found.sum(axis=0) + _TINY) / expected.sum(axis=0) + 0.02).var(ddof=1)
        return cls(horizon_days, periods * period, period, spread, float(unrest), float(wander))

    def loss_range(self, demand: Demand, stock: Floats, daily_mean: Floats) -> tuple[float, float]:
        """An 80% interval for the mean units lost a day over the horizon. It holds the predicted loss.

        The model's view is averaged with the history's own, since a model may well have too thin a tail.
        The cube root of the loss is taken to be normal.
        """
        modelled = _modelled(demand, stock, daily_mean)
        loss, variance, slope = (modelled + self._log_normal(demand, stock, daily_mean)) / 2
        predicted, centre = float((modelled[0] / demand.days).sum()), float((loss / demand.days).sum())
        if centre <= 0:
            return 0.0, predicted
        cycles = np.maximum(self.horizon_days / np.maximum(demand.days, self.period_days), 1)
        level = _LEAST + _WANDER * self.wander + _HISTORY * _MONTH / max(self.history_days, 7)
        level += (_HORIZON + _UNREST * self.unrest) * _MONTH / max(self.horizon_days, 14)
        sampling = _SAMPLING * (variance / demand.days**2 / cycles).sum()
        deviation = np.sqrt(sampling + level * (slope / demand.days).sum() ** 2) / centre
        low, high = (centre * max(1 + (z - _SKEW) * deviation / 3, 0) ** 3 for z in (-_Z, _Z))
        # Markov's inequality: no amount has a 90th percentile above ten times its mean.
        return min(float(low), predicted), max(min(float(high), 10 * centre), predicted)

    def _log_normal(self, demand: Demand, stock: Floats, daily_mean: Floats) -> Floats:
        """As `_modelled`, for log-normal cycles that vary as the history did."""
        from scipy.special import ndtr

        spread = np.where(np.isnan(self.spread), (demand.std / (demand.mean + _TINY)) ** 2, self.spread)
        mean, squared = (
            daily_mean * demand.days,
            np.minimum(1 + spread / demand.days + self.unrest, 1e4) + _TINY,
        )
        sigma = np.sqrt(np.log(squared))
        z = np.log((mean + _TINY) / (stock + _TINY)) / sigma + sigma / 2
        slope, beyond = mean * ndtr(z), ndtr(z - sigma)
        loss = np.maximum(slope - stock * beyond, 0)
        variance = mean**2 * squared * ndtr(z + sigma) - 2 * stock * slope + stock**2 * beyond - loss**2
        return np.array([loss, np.maximum(variance, 0), slope])


def _modelled(demand: Demand, stock: Floats, daily_mean: Floats) -> Floats:
    """Each product's loss in a cycle, its variance, and its slope in the logarithm of the mean."""
    step = demand.std * np.sqrt(demand.days)
    stocks = np.vstack([stock + _BEYOND[:, None] * step, stock, stock])
    means = np.append(np.ones(_BEYOND.size), [1.1, 1 / 1.1])[:, None] * daily_mean
    products = np.tile(np.arange(stock.size), len(stocks))
    losses = demand.loss(products, stocks.ravel(), means.ravel()).reshape(stocks.shape)
    variance = 2 * step * np.trapezoid(losses[:-2], _BEYOND, axis=0) - losses[0] ** 2
    return np.array([losses[0], np.maximum(variance, 0), (losses[-2] - losses[-1]) / (2 * np.log(1.1))])
