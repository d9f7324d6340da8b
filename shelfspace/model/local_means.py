"""A product's mean demand in each period: its level, times factors that the sales bear out.

The factors are for its promotions, the weekday, the surrounding months and days, and what the other products
sold that day. Each is (found + prior)/(expected + prior), so a prior is the evidence that moves it halfway
from 1. Throughout, `found` is the units times their `weights`.
"""

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints

#: Priors for the category's uplift, and for a product's own beside it.
_PROMOTION_PRIORS = (1.0, 5.0)
#: Priors for the category's weekdays and, at most, for a product's own. Chance seldom gives a higher χ².
_WEEKDAY_PRIORS, _BY_CHANCE = (30.0, 150.0), 12.0
#: The days to either side of a period that tell of it, and their prior.
_SURROUNDINGS = ((45, 15.0), (4, 2.0))
_SAME_DAY_PRIOR = 30.0
#: The evidence at which a product's own persistence counts as much as the category's.
_PERSISTENCE_PRIOR = 5.0
_TINY = 1e-12


def usual_means(
    found: Floats, weights: Floats, weekdays: Ints | None, promoted: Floats | Flags | None
) -> Floats:
    """By product, promotion and weekday."""
    units, periods = found.sum(axis=1), weights.sum(axis=1)
    level = (units + _TINY) / (periods + 1e-6)
    if promoted is None:
        mean = level[:, None].repeat(found.shape[1], axis=1)
    else:
        units_on, periods_on = np.vecdot(promoted, found), np.vecdot(promoted, weights)
        plain = (
            (np.maximum(units - units_on, 0) + 1) / (np.maximum(periods - periods_on, 0) * level + 1) * level
        )
        expected, (shared, own) = periods_on * plain, _PROMOTION_PRIORS
        category = (units_on.sum() + shared) / (expected.sum() + shared)
        uplift = (units_on + own) / (expected + own / category)
        mean = plain[:, None] + promoted * (plain * (uplift - 1))[:, None]
    if weekdays is not None:
        week = np.eye(7)[weekdays]
        mean *= _by_weekday(found @ week, (weights * mean) @ week) @ week.T
    return mean


def with_surroundings(
    mean: Floats, found: Floats, weights: Floats, period_days: float
) -> tuple[Floats, Floats]:
    """Times the factors for the periods around and the other products. None counts the period itself.

    It comes with each product's persistence, from 0 to 1: how far its periods follow their nearest ones.
    """
    from scipy.ndimage import uniform_filter1d

    persistence = np.zeros((len(mean), 1))
    for days, prior in _SURROUNDINGS:
        if (width := 2 * int(days / period_days) + 1) > 1:
            both = np.array([found, weights * mean])
            sums = uniform_filter1d(both, width, mode="constant") * width - both + prior
            mean, persistence = _borne_out(mean, sums, both)
    both = np.array([found, weights * mean])
    return _borne_out(mean, both.sum(axis=1, keepdims=True) + _SAME_DAY_PRIOR - both, both)[0], persistence


def _by_weekday(found: Floats, expected: Floats) -> Floats:
    """The category's pattern, unless a product clearly has its own, as a Sunday paper does."""
    shared, own = _WEEKDAY_PRIORS
    category = (found.sum(axis=0) + shared) / (expected.sum(axis=0) + shared)
    expected = expected * category
    beyond_chance = np.maximum(((found - expected) ** 2 / (expected + 1)).sum(axis=1) - _BY_CHANCE, 0)
    prior = 1 / (1 / own + beyond_chance / (expected.sum(axis=1) + _TINY))[:, None]
    return category * (found + prior) / (expected + prior)


def _borne_out(mean: Floats, sums: Floats, both: Floats) -> tuple[Floats, Floats]:
    """Keep the share of a factor that the periods themselves confirm: in steady sales it is only noise."""
    (found, expected), lift = both, sums[0] / sums[1] - 1
    confirmed, claimed = np.vecdot(lift, found - expected), np.vecdot(lift * lift, expected)
    category = confirmed.sum() / (claimed.sum() + 1)
    share = ((confirmed + _PERSISTENCE_PRIOR * category) / (claimed + _PERSISTENCE_PRIOR)).clip(0, 1)[:, None]
    return mean * (1 + share * lift), share
