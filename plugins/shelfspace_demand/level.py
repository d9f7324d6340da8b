"""Each product's mean sales over the coming quarter, and how far off that forecast tends to be."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from shelfspace import Floats, History
from shelfspace_demand.categories import Categories, dots

HORIZON_DAYS = 91
_HALF_LIVES = np.array([7, 14, 28, 56, 112, 1000])
#: Before any evidence, half-lives near this are preferred, by exp(−_PREFERENCE·ln²(ratio)).
_USUAL_HALF_LIFE, _PREFERENCE = 90.0, 0.3
#: A half-life's weight falls as its past error to the power of this times the quarters of evidence.
_SHARPNESS = 3.2
#: The weight that the longest half-life keeps in any case, since old levels do come back.
_HEDGE = 0.35
_TINY = 1e-200


@dataclass(frozen=True)
class Level:
    daily_mean: Floats
    #: The days that a plain mean would need for the same sampling error.
    effective_days: Floats
    #: The squared relative error of past forecasts, and the quarters that they were tried on.
    past_error: Floats
    quarters: Floats


def forecast_level(history: History, categories: Categories) -> Level:
    """Blend means of several half-lives, by how well each foretold the product's own past quarters."""
    days, (count, periods) = history.period_days, history.units.shape
    observed = np.isfinite(history.units)
    seen, units = observed * 1.0, np.where(observed, history.units, 0)
    (before, after, spacing), times = _trials(periods, days), categories.times
    # Axes: product, half-life, and the date of the forecast, the last being today.
    mass = times(seen, before.reshape(periods, -1)).reshape(count, _HALF_LIVES.size, -1) + _TINY
    means = times(units, before.reshape(periods, -1)).reshape(mass.shape) / mass
    tried = times(seen, after)
    outcomes = times(units, after) / np.maximum(tried, 1)
    evidence = tried * days / HORIZON_DAYS * spacing / HORIZON_DAYS * (mass[:, -1] * days >= 13)
    quarters = evidence.sum(axis=1)
    # On the scale of square roots, one promotion does not decide the matter. The factor 4 makes it relative.
    misses = 4 * (np.sqrt(means) - np.sqrt(outcomes)[:, None]) ** 2
    scale = quarters * units.sum(axis=1) / np.maximum(history.observed(), 1) + _TINY
    errors = np.einsum("phd,pd->ph", misses, evidence) / scale[:, None] + 4e-4

    scores = -_SHARPNESS * quarters[:, None] * np.log(errors)
    scores -= _PREFERENCE * np.log(_HALF_LIVES / _USUAL_HALF_LIFE) ** 2
    blend = np.exp(scores - scores.max(axis=1, keepdims=True))
    blend *= (1 - _HEDGE) / blend.sum(axis=1, keepdims=True)
    blend[:, -1] += _HEDGE
    weights = times(blend / mass[:, :, -1], before[:, :, -1].T.copy()) * seen
    return Level(
        daily_mean=dots(weights, units) / days,
        effective_days=days / np.maximum(dots(weights, weights), _TINY),
        past_error=(blend * errors).sum(axis=1),
        quarters=quarters,
    )


@lru_cache(maxsize=16)
def _trials(periods: int, days: float) -> tuple[Floats, Floats, float]:
    """For forecasts a fortnight apart: each period's weight in them, and in the quarter that follows."""
    step = max(round(14 / days), 1)
    age = (np.arange(periods, 0, -step)[::-1] - 1 - np.arange(periods)[:, None]) * days
    before = 0.5 ** (np.abs(age)[:, None] / _HALF_LIVES[:, None]) * (age >= 0)[:, None]
    return before, np.where((age < 0) & (age >= -max(HORIZON_DAYS, days)), 1.0, 0.0), step * days
