"""The demand that sold-out periods hid: EM on a gamma-Poisson model, and then a draw above the units sold.

A period's demand has a local mean μ and the variance μ·(1 + α·μ).
"""

from functools import lru_cache

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.local_means import usual_means, with_surroundings

_ROUNDS = 3
#: α: its usual value, its range, and the periods of evidence that weigh as much as the category's.
_USUAL_DISPERSION, _DISPERSIONS, _POOLING = 0.06, (0.002, 20.0), 5.0
#: A run of zeros is a spell off sale if it lasts a week, and its chance is below exp(−_SURPRISE).
_SURPRISE = 25.0
#: Empty periods follow a burst that the periods before show only in part: this more, at full persistence.
_BURST = 0.15
#: A week hides at most so many times the product's best week, and that much more if all its weeks sell out.
_REACH, _FURTHER = 1.3, 3.0
_TINY = 1e-12


def with_hidden_demand(
    units: Floats, sold_out: Flags, period_days: float, weekdays: Ints | None, promoted: Floats | Flags | None
) -> Floats:
    """`units`, raised where `sold_out`. The same sales give the same draw, in any order of rows."""
    seen = np.isfinite(units)
    sold, hidden = np.where(seen, units, 0), sold_out & seen
    # A shelf that was empty for a whole period says nothing about demand, nor does a product off sale.
    empty = hidden & (sold == 0)
    informative = seen & ~empty & ~_off_sale(seen & ~hidden & (sold == 0), sold, period_days)
    bounds = np.flatnonzero(hidden & ~empty)
    least, owners = sold.take(bounds), bounds // sold.shape[1]
    evidence, working, says_of_spread = informative.astype(np.float64), sold.copy(), 1 - 0.4 * hidden
    mean = usual_means(sold, evidence, weekdays, promoted)
    dispersion = _first_dispersion(sold, mean, informative)
    inflation = 1 + dispersion * mean
    for _ in range(_ROUNDS):
        weights = evidence / inflation
        mean = usual_means(weights * working, weights, weekdays, promoted)
        weights = evidence / (1 + dispersion * mean)
        mean, persistence = with_surroundings(mean, weights * working, weights, period_days)
        inflation, at_bounds = 1 + dispersion * mean, mean.take(bounds)
        chance, above, squares = _beyond(least, at_bounds, dispersion.take(owners))
        # A bound counts as about this part of an observation. Scaling its step to match keeps EM's fixed
        # point, and reaches it in a few rounds rather than dozens.
        part = np.sqrt(np.maximum(1 - chance, _TINY))
        evidence.put(bounds, part)
        working.put(bounds, at_bounds + above / part)
        variance = mean * inflation
        # A day far below the mean, as a half-holiday is, says little about the peaks.
        surplus = (np.maximum(sold - mean, -2 * np.sqrt(variance)) ** 2 - variance) * informative
        surplus.put(bounds, squares - variance.take(bounds))
        dispersion = _dispersion(dispersion, surplus, mean, inflation, evidence * says_of_spread)

    _, above, squares = _beyond(least, at_bounds, dispersion.take(owners))
    excess, variance = mean * hidden, mean * (1 + dispersion * mean)
    excess.put(bounds, np.maximum(at_bounds + above - least, _TINY))
    variance.put(bounds, np.maximum(squares - above**2, 0))
    spread = np.sqrt(variance[hidden]) / (excess[hidden] + _TINY)
    heavier = _heavy_tail(sold + excess / 2, mean, dispersion, informative, hidden)
    excess = _within_reach(excess * np.where(empty, 1 + _BURST * persistence, heavier), sold, period_days)
    return units + _drawn(excess, hidden, spread, sold)


def _off_sale(zero: Flags, sold: Floats, period_days: float) -> Flags:
    """The runs of `zero` that are too long for how seldom a zero follows one of the product's sales."""
    if not zero.any():
        return zero
    begins = zero.copy()
    begins[:, 1:] &= ~zero[:, :-1]
    runs = begins.sum(axis=1)
    surprise = np.log((np.maximum(np.count_nonzero(sold, axis=1), runs) + 2) / (runs + 1)).repeat(runs)
    lengths = np.diff(np.flatnonzero(begins[zero]), append=np.count_nonzero(zero))
    begins[zero] = ((lengths * surprise > _SURPRISE) & (lengths * period_days >= 7)).repeat(lengths)
    return begins


def _first_dispersion(sold: Floats, mean: Floats, informative: Flags) -> Floats:
    """From the steps between periods, which a moving level hardly affects. Sell-outs hide about half."""
    pairs, misses = informative[:, 1:] & informative[:, :-1], sold - mean
    scale = pairs / (np.vecdot(mean, informative) / (informative.sum(axis=1) + _TINY) + 1)[:, None] ** 2
    found = np.vdot(np.diff(misses) ** 2 / 2 - mean[:, 1:], scale)
    dispersion = (2 * found + _USUAL_DISPERSION) / (np.vdot(mean[:, 1:] ** 2, scale) + 1)
    return np.full((len(sold), 1), np.clip(dispersion, _USUAL_DISPERSION / 3, _DISPERSIONS[1]))


def _beyond(least: Floats, mean: Floats, dispersion: Floats) -> tuple[Floats, Floats, Floats]:
    """S = P(X ≥ u), and given X ≥ u: E[X − μ] = u·(1 + αμ)·P(X = u)/S, and E[(X − μ)²]."""
    from scipy.special import betainc, gammaln, ndtr

    size, inflation = 1 / dispersion, 1 + dispersion * mean
    q = dispersion * mean / inflation
    # Paulson's cube-root approximation is ten times as fast, and good but for tails and small parameters.
    root, of_size, of_least = np.cbrt(mean / least), 1 / (9 * size), 1 / (9 * least)
    z = ((1 - of_size) * root - (1 - of_least)) / np.sqrt(of_size * root * root + of_least)
    chance = ndtr(z)
    rough = np.flatnonzero((np.abs(z) > 2) | (size < 1) | (least < 1))
    chance[rough] = betainc(least[rough], size[rough], q[rough])
    ways = gammaln(least + size) - gammaln(size) - gammaln(least + 1)
    exactly = np.exp(ways - size * np.log(inflation) + least * np.log(q))
    # Where S underflows, the tail is geometric.
    hazard = np.where(chance > 1e-200, exactly / (chance + 1e-300), 1 - q * (least + size) / (least + 1))
    above = least * inflation * hazard
    return chance, above, mean * inflation + above * (least - mean + dispersion * mean)


def _dispersion(last: Floats, surplus: Floats, mean: Floats, inflation: Floats, evidence: Floats) -> Floats:
    """Correct α by the `surplus` of squared residuals. Busy periods count more: it is they that sell out."""
    weights = mean / (mean.mean(axis=1, keepdims=True) * inflation**2)
    information = (weights * mean * mean * evidence).sum(axis=1, keepdims=True)
    own = (last + (weights * surplus).sum(axis=1, keepdims=True) / (information + _TINY)).clip(*_DISPERSIONS)
    periods = information * last**2
    category = np.exp(((periods * np.log(own)).sum() + np.log(_USUAL_DISPERSION)) / (periods.sum() + 1))
    return (periods * own + _POOLING * category) / (periods + _POOLING)


def _heavy_tail(units: Floats, mean: Floats, dispersion: Floats, informative: Flags, hidden: Flags) -> float:
    """From 1 to 2: how much higher the peaks are taken to be than a gamma's.

    A gamma that sells out often also sells next to nothing often. Where such low periods are lacking, by
    E[exp(−6·X/μ)], the sell-outs come from rare high peaks, as of promotions that nobody listed.
    """
    rate = -6 / (mean + 0.5)
    expected = np.exp(-np.log1p(-dispersion * mean * np.expm1(rate)) / dispersion)
    found = np.exp(rate * units)
    found = np.where(hidden, np.minimum(found, expected), found)
    share = (np.vdot(found, informative) + 0.02) / (np.vdot(expected, informative) + 0.02)
    return float(np.clip(1 + 3.2 * (0.97 - share), 1, 2))


def _within_reach(excess: Floats, sold: Floats, period_days: float) -> Floats:
    """Level off far above anything seen. There a fit is a guess, and too high a one costs the most."""
    from scipy.ndimage import uniform_filter1d

    week = max(int(7 / period_days), 1)
    hid, shown = uniform_filter1d(np.array([excess, sold]), week, mode="constant")
    reach = (_REACH + _FURTHER * (hid > 1e-9).mean(axis=1) ** 2) * (shown.max(axis=1) + 1 / week)
    return excess / np.sqrt(1 + (hid / reach[:, None]) ** 2)


def _drawn(excess: Floats, hidden: Flags, spread: Floats, sold: Floats) -> Floats:
    """Weibull draws of about this relative `spread`, which add up to each product's expected `excess`.

    Sales in whole units get whole draws, since a slow seller's loss turns on single units.
    """
    from scipy.special import gamma

    products, periods = np.nonzero(hidden)
    # A product's own sales pick its stretch of the random numbers.
    chances, power = _exponentials(), np.minimum(spread, 3) ** 0.9
    firsts = 977 * (sold.sum(axis=1) % chances.size).astype(np.int64)
    draws = np.zeros(excess.shape)
    picked = chances[(periods + firsts[products]) % chances.size]
    draws[hidden] = excess[hidden] * picked**power / gamma(1 + power)
    draws *= (excess.sum(axis=1) / (draws.sum(axis=1) + 1e-300))[:, None]
    whole = (sold == np.rint(sold)).all(axis=1, keepdims=True)
    return np.where(whole, np.diff(np.rint(draws.cumsum(axis=1)), prepend=0), draws)


@lru_cache(maxsize=1)
def _exponentials() -> Floats:
    return -np.log1p(-np.random.default_rng(0).random(8191))
