"""Histograms of demand over its mean. On a logarithmic grid, an error of the mean is a convolution."""

import numpy as np

from shelfspace import Floats

_STEP, _LOWEST, _HIGHEST, _REACH = 0.05, -70, 100, 40
#: So many products are blurred at a time, within the processor's cache.
_BLOCK = 200
#: Zero, then 0.03 to 148 in steps of 5%.
RATIOS = np.append(0, np.exp(_STEP * np.arange(_LOWEST, _HIGHEST + 1)))
_GAPS = np.diff(RATIOS)
#: Where each merged bin begins. They are single steps near the mean, and widen away from it.
_MERGED = np.unique(np.clip(np.rint(16 * np.sinh(np.arange(-36, 41) / 16)) - _LOWEST + 1, 1, None)).astype(
    int
)


def histograms(ratios: Floats, chances: Floats) -> Floats:
    """Share each ratio's chance between the two nearest `RATIOS`, so that the mean is kept."""
    count = len(ratios)
    ratios = np.minimum(ratios, RATIOS[-1])
    below = (np.log(np.maximum(ratios, RATIOS[1] / 2)) / _STEP + (1 - _LOWEST)).astype(np.int64)
    below = below.clip(0, RATIOS.size - 2)
    upper = chances * ((ratios - RATIOS[below]) / _GAPS[below]).clip(0, 1)
    bins = (below + RATIOS.size * np.arange(count)[:, None]).ravel()
    size = count * RATIOS.size
    shares = np.bincount(bins, (chances - upper).ravel(), size) + np.bincount(bins + 1, upper.ravel(), size)
    return np.asarray(shares, np.float64).reshape(count, RATIOS.size)


def blurred(chances: Floats, variance: Floats) -> Floats:
    """Multiply by an error whose logarithm is Laplace with this `variance`: mostly small, at times large."""
    blocks = (slice(first, first + _BLOCK) for first in range(0, len(chances), _BLOCK))
    return np.concatenate([_blurred(chances[rows], variance[rows]) for rows in blocks])


def _blurred(chances: Floats, variance: Floats) -> Floats:
    fall, size = np.exp(-_STEP / np.sqrt(variance / 2)), RATIOS.size - 1
    spaced = np.zeros((size + 2 * _REACH, len(chances)))
    spaced[_REACH:-_REACH] = chances[:, 1:].T
    sides = _fading(spaced[_REACH + 1 :], fall) + _fading(spaced[size + _REACH - 2 :: -1], fall)[::-1]
    mass = 1 + 2 * _fading(np.ones((_REACH, 1)), fall)
    blurred = np.empty_like(chances)
    blurred[:, 1:] = ((spaced[_REACH:-_REACH] + sides) / mass).T
    blurred[:, 0] = np.maximum(1 - blurred[:, 1:].sum(axis=1), 0)
    return blurred


def _fading(values: Floats, fall: Floats) -> Floats:
    """Σ fall^(k + 1)·values[r + k] over k < `_REACH`, for each r. A step doubles the terms, or adds one."""
    sums, terms, power = values, 1, fall
    for digit in f"{_REACH:b}"[1:]:
        sums, terms, power = _added(sums[:-terms], power * sums[terms:]), 2 * terms, power * power
        if digit == "1":
            sums, terms, power = _added(sums[:-1], power * values[terms:]), terms + 1, power * fall
    return fall * sums


def _added(values: Floats, fresh: Floats) -> Floats:
    return np.add(fresh, values, out=fresh)


def merged(chances: Floats) -> tuple[Floats, Floats]:
    """Fewer ratios, each the mean of those it replaces, and their chances."""
    firsts = np.append(0, _MERGED)
    sums, weights = (np.add.reduceat(values, firsts, axis=1) for values in (chances * RATIOS, chances))
    return sums / np.maximum(weights, 1e-300), weights
