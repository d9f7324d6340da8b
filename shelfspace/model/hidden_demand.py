"""The demand that sold-out periods hid: EM on a gamma-Poisson model, and then a draw above the units sold.

A period's demand has mean μ and variance μ·(1 + α·μ). μ is the product's level times factors for its
promotions, the weekday, the surrounding months and days, and what the other products sold that day. Each
factor is (found + prior)/(expected + prior), so a prior is the evidence that moves it halfway from 1.
"""

from functools import lru_cache

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints

_ROUNDS = 4
#: Priors for a factor of the category, and for a product's own beside it.
_PROMOTION_PRIORS, _WEEKDAY_PRIORS = (1.0, 5.0), (200.0, 150.0)
#: The days to either side of a period that tell of it, and their prior.
_SURROUNDINGS = ((45, 15.0), (4, 6.0))
_SAME_DAY_PRIOR = 30.0
#: α: where it starts, its range, and the periods of evidence that weigh as much as the category's.
_FIRST_DISPERSION, _DISPERSIONS, _POOLING = 0.06, (0.002, 20.0), 5.0
_TINY = 1e-12


def with_hidden_demand(
    units: Floats, sold_out: Flags, period_days: float, weekdays: Ints | None, promoted: Floats | Flags | None
) -> Floats:
    """`units`, raised where `sold_out`. The same sales give the same draw, in any order of rows."""
    seen = np.isfinite(units)
    sold, hidden = np.where(seen, units, 0), sold_out & seen
    # A shelf that was empty for a whole period says nothing about demand.
    bounds, informative = np.flatnonzero(hidden & (sold > 0)), seen & ~(hidden & (sold == 0))
    least, owners = sold.take(bounds), bounds // sold.shape[1]
    evidence, working, says_of_spread = informative.astype(np.float64), sold.copy(), 1 - 0.4 * hidden
    dispersion = np.full((len(sold), 1), _FIRST_DISPERSION)
    inflation = 1 + dispersion * (sold.sum(axis=1) / (evidence.sum(axis=1) + _TINY))[:, None]
    for done in range(_ROUNDS):
        weights = evidence / inflation
        mean = _means(weights * working, weights, weekdays, promoted)
        if done % 2:  # These factors cost the most, and move the others little.
            mean = _with_surroundings(mean, weights * working, weights, period_days)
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
    spread = np.sqrt(variance[hidden]) / excess[hidden]
    heavier = _heavy_tail(sold + excess / 2, mean, dispersion, informative, hidden)
    excess.put(bounds, heavier * excess.take(bounds))
    return units + _drawn(excess, hidden, spread, sold.sum(axis=1))


def _means(found: Floats, weights: Floats, weekdays: Ints | None, promoted: Floats | Flags | None) -> Floats:
    """μ by product, promotion and weekday. `found` is the units times their `weights`."""
    units, periods = found.sum(axis=1), weights.sum(axis=1)
    level = (units + _TINY) / (periods + 1e-6)
    mean = level[:, None].repeat(found.shape[1], axis=1)
    if promoted is not None:
        units_on, periods_on = (np.einsum("it,it->i", promoted, values) for values in (found, weights))
        plain = (
            (np.maximum(units - units_on, 0) + 1) / (np.maximum(periods - periods_on, 0) * level + 1) * level
        )
        uplift = _pooled(units_on, periods_on * plain, *_PROMOTION_PRIORS)
        mean = plain[:, None] + promoted * (plain * (uplift - 1))[:, None]
    if weekdays is not None:
        week = np.eye(7)[weekdays]
        mean *= _pooled(found @ week, (weights * mean) @ week, *_WEEKDAY_PRIORS) @ week.T
    return mean


def _with_surroundings(mean: Floats, found: Floats, weights: Floats, period_days: float) -> Floats:
    """Times the factors for the periods around and the other products. None counts the period itself."""
    from scipy.ndimage import uniform_filter1d

    for days, prior in _SURROUNDINGS:
        if (width := 2 * int(days / period_days) + 1) > 1:
            expected = weights * mean
            sums = [
                uniform_filter1d(one, width, mode="constant") * width - one + prior
                for one in (found, expected)
            ]
            mean = mean * _borne_out(sums[0] / sums[1], found, expected)
    expected = weights * mean
    sums = [one.sum(axis=0) + _SAME_DAY_PRIOR - one for one in (found, expected)]
    return mean * _borne_out(sums[0] / sums[1], found, expected)


def _borne_out(factor: Floats, found: Floats, expected: Floats) -> Floats:
    """Keep as much of a factor as the periods themselves confirm: in steady sales it is only noise."""
    lift = factor - 1
    confirmed = np.vdot(lift, found - expected) / (np.vdot(lift * lift, expected) + 1)
    return 1 + min(max(confirmed, 0), 1) * lift


def _pooled(found: Floats, expected: Floats, category_prior: float, own_prior: float) -> Floats:
    category = (found.sum(axis=0) + category_prior) / (expected.sum(axis=0) + category_prior)
    return (found + own_prior) / (expected + own_prior / category)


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
    category = np.exp(((periods * np.log(own)).sum() + np.log(_FIRST_DISPERSION)) / (periods.sum() + 1))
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


def _drawn(excess: Floats, hidden: Flags, spread: Floats, totals: Floats) -> Floats:
    """Weibull draws of about this relative `spread`, which add up to each product's expected `excess`."""
    products, periods = np.nonzero(hidden)
    # A product's own sales pick its stretch of the random numbers.
    chances = _exponentials()
    picked = chances[(periods + 977 * (totals % chances.size).astype(np.int64)[products]) % chances.size]
    draws = np.zeros(excess.shape)
    draws[hidden] = excess[hidden] * picked ** (np.minimum(spread, 3) ** 0.9)
    return draws * (excess.sum(axis=1) / (draws.sum(axis=1) + 1e-300))[:, None]


@lru_cache(maxsize=1)
def _exponentials() -> Floats:
    return -np.log1p(-np.random.default_rng(0).random(8191))
