"""The weeks of earlier years that match those of the plan."""

from dataclasses import dataclass

import numpy as np

from shelfspace import Floats, History
from shelfspace_demand.categories import dots

#: Their weight at most, and the squared relative sampling error of their mean that halves it.
_WEIGHT, _HALVING_ERROR = 0.3, 0.05
#: A year of whole weeks, and the days to either side over which the match fades.
_YEAR, _FADE = 364, 10
_TINY = 1e-100


@dataclass(frozen=True)
class Season:
    #: How well each period matches, from 0 to 1.
    match: Floats
    #: For each product, the weight that those periods get, and their daily mean.
    weight: Floats
    daily_mean: Floats


def same_season(history: History) -> Season | None:
    """None if the history has no dates, or does not reach back that far."""
    if history.dates is None or history.plan_dates is None:
        return None
    period, horizon = history.period_days, history.plan_dates.size
    since = (history.dates - history.plan_dates[0]).astype(np.int64) + period / 2 + _FADE
    into = since % _YEAR
    match = np.clip(np.minimum(into, horizon + 2 * _FADE - into) / _FADE, 0, 1) * (since < 0)
    if not (periods := np.flatnonzero(match)).size:
        return None
    units, weights = history.units.take(periods, axis=1), match[periods]
    seen = np.isfinite(units)
    units, count = np.where(seen, units, 0), dots(seen * 1.0, weights) + _TINY
    mean = dots(units, weights) / count
    # Something is added, since a few figures may agree by chance.
    squares = np.maximum(dots(units * units, weights) - count * mean**2, 0) + mean**2 / period
    error = (squares + 1) / ((count * mean) ** 2 + 1)
    weight = _WEIGHT * np.minimum(count * period / (0.7 * horizon), 1) / (1 + error / _HALVING_ERROR)
    return Season(match, weight, mean / period)
