"""Histograms of demand over its mean. On a logarithmic grid, an error of the mean is a convolution."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shelfspace import Floats

_STEP, _LOWEST, _HIGHEST, _REACH = 0.05, -70, 100, 40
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
    kernel = np.exp(-_STEP * np.abs(np.arange(-_REACH, _REACH + 1)) / np.sqrt(variance / 2)[:, None])
    kernel /= kernel.sum(axis=1, keepdims=True)
    windows = sliding_window_view(np.pad(chances[:, 1:], ((0, 0), (_REACH, _REACH))), 2 * _REACH + 1, axis=1)
    positive = np.einsum("prk,pk->pr", windows, kernel)
    return np.column_stack([np.maximum(1 - positive.sum(axis=1), 0), positive])


def merged(chances: Floats) -> tuple[Floats, Floats]:
    """Fewer ratios, each the mean of those it replaces, and their chances."""
    firsts = np.append(0, _MERGED)
    sums, weights = (np.add.reduceat(values, firsts, axis=1) for values in (chances * RATIOS, chances))
    return sums / np.maximum(weights, 1e-300), weights
