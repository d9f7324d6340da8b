"""What past promotions did to a category's sales.

A period sells its plain level × exp(diversion·pressure) × (1 + share promoted·(uplift − 1)). The pressure on
a product is the share of its siblings' sales that is on promotion. It lowers the product's own uplift too.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, History, Ints

#: A plain level is the mean of the days this near, with so many days' worth of the whole history's.
_NEAR_DAYS, _PRIOR_DAYS, _HALF_LIFE = 120, 20.0, 120.0
#: A calendar is ignored while z² is below this plus `_EACH` × ln(promoted weeks): a real one that has
#: many weeks shows far more clearly. It is believed in full at a z that is `_RAMP` higher.
_DOUBTED, _EACH, _RAMP = 4.0, 1.5, 1.2
#: Variances of a logarithm before any evidence: among products' uplifts, and among one's promotions.
_VARIETY, _FICKLENESS = 0.25, 0.15
#: Variance over mean up to this is the noise of counts, which matters less the more is sold.
_LUMPINESS = 4.0
_TINY = 1e-9


@dataclass(frozen=True)
class Effects:
    """Arrays have a figure for each product."""

    #: From 0 to 1: how clearly the calendar shows in the sales.
    belief: float
    #: Plain daily sales of late, without their peaks, at the usual pressure.
    level: Floats
    sizes: Floats
    usual_pressure: Floats
    diversion: float
    #: The logarithm of the mean uplift at no pressure, its slope in the pressure, and its variance next time.
    log_uplift: Floats
    rivalry: float
    variance: Floats
    #: From 0 to 1: how little the mere fact of a promotion says about its uplift.
    vagueness: float
    lumpiness: Floats
    #: What multiplied each past period's plain sales.
    factors: Floats


def pressure(promoted: Floats, sizes: Floats) -> Floats:
    return (sizes @ promoted - sizes[:, None] * promoted) / (sizes.sum() - sizes + _TINY)[:, None]


def past_effects(history: History, promoted: Floats) -> Effects | None:
    """None if the share `promoted` of each period explains nothing."""
    seen, period = np.isfinite(history.units), history.period_days
    units, promoted = np.where(seen, history.demand, 0), promoted * seen
    on = promoted > 0
    if not on.any() or (belief := _belief(units, seen.astype(np.float64), promoted, period)) == 0:
        return None
    plain = (seen & ~on).astype(np.float64)
    sizes, count = units.sum(axis=1) / (seen.sum(axis=1) + _TINY), plain.sum(axis=1)
    mean = ((units * plain).sum(axis=1) + 0.1 * sizes) / (count + 0.1) + _TINY
    # Peaks that are not in the calendar would make the level, and so every uplift, uncertain.
    calm = np.minimum(units, (2 * mean + 4 * np.sqrt(mean) + 3)[:, None]) * plain
    calm_mean = (calm.sum(axis=1) + 0.1 * mean) / (count + 0.1)
    near, prior = 2 * int(_NEAR_DAYS / period) + 1, (_PRIOR_DAYS / period + 3 / mean)[:, None]
    level = (_sums(calm, near) + prior * calm_mean[:, None]) / (_sums(plain, near) + prior)

    residuals = (units - level) * plain
    dispersion = ((residuals**2 / level).sum(axis=1) + 2 + 0.2 * mean) / (count + 1)
    persistence = _persistence(residuals / np.sqrt(level * dispersion[:, None]), period)

    pressed = pressure(promoted, sizes)
    usual = (pressed * plain).sum(axis=1) / (count + _TINY)
    beyond = pressed - usual[:, None]
    weights = beyond * plain / dispersion[:, None]
    diversion = min(((calm - level) * weights).sum() / ((level * beyond * weights).sum() + persistence), 0)
    diverted = np.exp(diversion * beyond)

    runs = _Runs.of(on, promoted, units, level * diverted, pressed)
    lumpiness = np.minimum(dispersion, _LUMPINESS)
    log_uplift, rivalry, variance, vagueness = _pooled(runs, lumpiness)
    # The plain model keeps the unexplained peaks, so a deflated promotion must match the mean with them.
    uplifts = np.exp(log_uplift[:, None] + rivalry * pressed) * (calm_mean / mean)[:, None]
    factors = (1 + belief * promoted * (np.maximum(uplifts, 0.5) - 1)) * (1 + belief * (diverted - 1))
    recency = 0.5 ** (np.arange(units.shape[1])[::-1] * period / _HALF_LIFE)
    of_late = ((calm / diverted) @ recency + 0.1 * calm_mean) / (plain @ recency + 0.1)
    # A product that was never seen without a promotion shows its level only through the uplift.
    deflated = (units / factors).sum(axis=1) / (seen.sum(axis=1) + _TINY)
    of_late = np.where(count > 0, of_late, deflated) / period
    return Effects(
        belief, of_late, sizes, usual, diversion, log_uplift, rivalry, variance, vagueness, lumpiness, factors
    )


def _belief(units: Floats, seen: Floats, promoted: Floats, period: float) -> float:
    """By the z-score of a permutation test. Its scale knows no calendar, so a false one cannot bias it."""
    near, count = 2 * int(_NEAR_DAYS / period) + 1, seen.sum(axis=1, keepdims=True) + _TINY
    roots = np.sqrt(units)
    residuals = (roots - _sums(roots, near) / np.maximum(_sums(seen, near), 1)) * seen
    residuals /= np.sqrt((residuals**2).sum(axis=1, keepdims=True) / count) + 1e-3
    contrast = (promoted - promoted.sum(axis=1, keepdims=True) / count) * seen
    persistence = _persistence(residuals[promoted.any(axis=1)], period)
    z = np.vdot(contrast, residuals) / np.sqrt(persistence * np.vdot(contrast, contrast) + _TINY)
    doubted = np.sqrt(_DOUBTED + _EACH * np.log(max(promoted.sum() * period / 7, 1)))
    return float(np.clip((z - doubted) / _RAMP, 0, 1))


def _persistence(residuals: Floats, period: float) -> float:
    """How much more a week's sum varies than it would with independent days."""
    week = max(int(7 / period), 1)
    return max(float((_sums(residuals, week) ** 2).sum() / (week * (residuals**2).sum() + _TINY)), 1)


@dataclass(frozen=True)
class _Runs:
    """Each promotion: what its promoted days sold, and would have sold without it."""

    products: Ints
    found: Floats
    expected: Floats
    #: The variance of found/expected without any uplift, for a variance equal to the mean.
    noise: Floats
    pressure: Floats

    @classmethod
    def of(cls, on: NDArray[np.bool_], share: Floats, units: Floats, plain: Floats, pressed: Floats) -> Self:
        begins = on.copy()
        begins[:, 1:] &= ~on[:, :-1]
        run, plain = begins[on].cumsum() - 1, plain[on]
        expected, whole = np.bincount(run, share[on] * plain), np.bincount(run, plain)
        found = np.maximum(np.bincount(run, units[on]) - whole + expected, 0, dtype=np.float64)
        pressure = np.bincount(run, pressed[on]) / np.bincount(run)
        return cls(np.nonzero(begins)[0], found, expected.astype(np.float64), whole / expected**2, pressure)


def _pooled(runs: _Runs, lumpiness: Floats) -> tuple[Floats, float, Floats, float]:
    """A random-effects fit of the uplifts' logarithms, which draws each product's toward the category's."""
    owner, count = runs.products, lumpiness.size
    plain_noise = lumpiness[owner] * runs.noise
    weights = 1 / (plain_noise + _FICKLENESS)
    uplift = np.full(count, np.log(weights @ (runs.found / runs.expected) / weights.sum() + 1e-3))
    usual = weights @ runs.pressure / weights.sum()
    pressed, rivalry = runs.pressure - usual, 0.0
    fickleness, own = _FICKLENESS, np.full(count, _FICKLENESS)
    for _ in range(3):
        fitted = uplift[owner] + rivalry * pressed
        expected, noise = runs.expected * np.exp(fitted), plain_noise / np.exp(np.maximum(fitted, 0))
        # This is ln(found/expected) for large counts and linear for small ones, with its bias taken out.
        slope = expected / (expected + 2)
        logs = fitted + np.log((runs.found + 2) / (expected + 2)) / slope
        logs += slope * (own[owner] + np.minimum(noise, 1 / slope)) / 2
        weights = 1 / (noise + fickleness)
        evidence = np.bincount(owner, weights, count)
        precision = evidence + 1 / _VARIETY
        within = pressed - (np.bincount(owner, weights * pressed, count) / precision)[owner]
        rivalry = min((weights * within) @ (logs - uplift[owner]) / (weights @ within**2 + 0.5), 0)
        sums = np.bincount(owner, weights * (logs - rivalry * pressed), count)
        category = (sums / precision).sum() / (evidence / precision).sum()
        uplift = (sums + category / _VARIETY) / precision
        misses = (logs - uplift[owner] - rivalry * pressed) ** 2 * (1 + weights / precision[owner]) - noise
        weights = (weights * (fickleness + 0.02)) ** 2
        fickleness = max((weights @ misses + _FICKLENESS) / (weights.sum() + 1), 0.005)
        own = np.bincount(owner, weights * misses, count) + 3 * fickleness
        own = np.maximum(own / (np.bincount(owner, weights, count) + 3), 0.005)
    vagueness = fickleness / (fickleness + (category - fickleness / 2) ** 2)
    return uplift - rivalry * usual, rivalry, np.minimum(own + 1 / precision, 3), vagueness


def _sums(values: Floats, width: int) -> Floats:
    from scipy.ndimage import uniform_filter1d

    return uniform_filter1d(values, width, mode="constant") * width
