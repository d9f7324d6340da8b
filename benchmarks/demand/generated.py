"""Generated daily sales of several kinds, with weekday patterns and overdispersed counts."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.signal import lfilter

from shelfspace import Floats

_CATEGORIES, _PRODUCTS, _DAYS = 4, 40, 728


@dataclass(frozen=True)
class Kind:
    """Typical values. Each product draws its own around them."""

    daily_sales: float
    #: The deviation of the level's logarithm, which wanders over months.
    drift: float
    promotions_a_year: float = 0
    #: Spells of about three weeks, and at times many months, without any sale.
    absences_a_year: float = 0
    #: The share of products that are launched, and the share that are delisted, in the two years.
    turnover: float = 0


KINDS = {
    "promotions": Kind(3, 0.2, promotions_a_year=4, absences_a_year=0.2),
    "absences": Kind(8, 0.2, promotions_a_year=0.3, absences_a_year=1.2),
    "turnover": Kind(4, 0.4, promotions_a_year=1.5, turnover=0.3),
    "slow sellers": Kind(1, 0.3, promotions_a_year=0.5, absences_a_year=0.5),
}


def generated_sales(name: str, seed: int = 0) -> pl.DataFrame:
    kind, rng = KINDS[name], np.random.default_rng(seed)
    count, day = _CATEGORIES * _PRODUCTS, np.arange(_DAYS)

    def around(value: float, spread: float) -> Floats:
        return value * rng.lognormal(0, spread, (count, 1))

    def wandering(days: float) -> Floats:
        keep = np.exp(-1 / days)
        steps = rng.normal(size=(count, _DAYS))
        steps[:, 1:] *= np.sqrt(1 - keep**2)
        return lfilter([1], [1, -keep], steps)

    rate = around(kind.daily_sales, 1) * (1 + 0.25 * np.sin(2 * np.pi * day / 7))
    rate *= np.exp(around(kind.drift, 0.5) * wandering(120) + around(0.15, 0.5) * wandering(5))
    lifts = around(2, 0.6)
    for product, first in np.argwhere(rng.random(rate.shape) < around(kind.promotions_a_year / 365, 0.8)):
        rate[product, first : first + rng.choice([7, 14])] *= 1 + lifts[product] * rng.lognormal(0, 0.4)
    for product, first in np.argwhere(rng.random(rate.shape) < around(kind.absences_a_year / 365, 0.8)):
        rate[product, first : first + int(rng.lognormal(3, 1))] = 0
    changes, dates = rng.random((2, count, 1)) < kind.turnover, rng.integers(_DAYS, size=(2, count, 1))
    rate[(changes[0] & (day < dates[0])) | (changes[1] & (day > dates[1]))] = 0
    units = rng.poisson(rate * rng.gamma(5, 1 / 5, rate.shape))
    products, days = np.nonzero(units)
    return pl.DataFrame(
        {
            "date": np.datetime64("2024-01-01") + days,
            "category": products // _PRODUCTS,
            "product": products,
            "units": units[products, days],
        }
    )
