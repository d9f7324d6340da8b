"""How sure a comparison is: bootstrap intervals and paired tests.

With many problems, they are the sample, and conclusions are about problems like them. With few, the seeds
are the sample, and conclusions are about just these problems.
"""

import math
import warnings
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from shelfspace.model.arrays import Flags, Floats

MANY_PROBLEMS = 10
LEVEL = 0.05
_RESAMPLES = 2000


@dataclass(frozen=True)
class PairedTest:
    solver: str
    other: str
    pairs: int
    #: After the Benjamini–Hochberg correction over all pairs of solvers.
    p_value: float
    #: `solver` is "better" or "worse" than `other`, or they are "indistinguishable", or there are
    #: "too_few_runs" for any test to tell.
    verdict: str


def intervals(gaps: Floats) -> Floats:
    """The 95% interval of each solver's mean, from `gaps[solver, problem, seed]` with NaN for none."""
    with warnings.catch_warnings(action="ignore"):  # Empty and constant samples are expected.
        sample = np.nanmean(gaps, axis=2 if gaps.shape[1] >= MANY_PROBLEMS else 1)
        if (size := sample.shape[1]) < 2:
            return np.full((len(gaps), 2), np.nan)
        values, present = np.nan_to_num(sample), np.isfinite(sample).astype(np.float64)
        # Not a matrix product, whose rounding would depend on the number of threads.
        means = np.hstack([
            np.einsum("sn,rn->sr", values, counts) / np.einsum("sn,rn->sr", present, counts)
            for counts in _resamples(size)
        ])  # fmt: skip
        quantile = np.nanquantile if np.isnan(means).any() else np.quantile
        return quantile(means, [LEVEL / 2, 1 - LEVEL / 2], axis=1).T


@lru_cache(maxsize=4)
def _resamples(size: int) -> list[NDArray[np.uint8]]:
    """How often each resample draws each item, in blocks. Hundreds of categories share one drawing."""
    rng = np.random.default_rng(0)
    return [
        rng.multinomial(size, np.full(size, 1 / size), _RESAMPLES // 4).astype(np.uint8) for _ in range(4)
    ]


def paired_tests(solvers: list[str], losses: Floats, noise: Floats, ran_once: Flags) -> list[PairedTest]:
    """Wilcoxon's signed-rank test of `losses[solver, problem, seed]`, for every two solvers.

    A difference within a problem's `noise` is none. Two solvers that `ran_once` make one pair a problem.
    """
    if len(solvers) < 2:
        return []
    first, second = np.array(list(combinations(range(len(solvers)), 2))).T
    if losses.shape[1] >= MANY_PROBLEMS:
        with warnings.catch_warnings(action="ignore"):
            losses = np.nanmean(losses, axis=2, keepdims=True)
    differences = losses[first] - losses[second]
    differences[ran_once[first] & ran_once[second], :, 1:] = np.nan
    pairs = np.isfinite(differences).sum(axis=(1, 2))
    differences = np.where(np.abs(differences) > noise[:, None], differences, 0).reshape(first.size, -1)
    unequal = np.count_nonzero(differences, axis=1)
    p_values, lean = np.ones(first.size), np.zeros(first.size)
    for k in np.flatnonzero(testable := unequal > 0):
        p_value, lean[k] = _signed_rank_test(differences[k])
        # On a few pairs the normal approximation can claim more than their signs could ever show.
        p_values[k] = min(max(p_value, 2.0 ** (1 - unequal[k])), 1)
    p_values = _corrected(p_values)
    # Where no outcome could pass the test, or every difference has one sign, only runs are lacking.
    is_one_sided = (np.abs(np.sign(differences).sum(axis=1)) == unequal) & (2 * unequal >= pairs)
    lacks_runs = testable & (is_one_sided | (2.0 ** (1 - pairs) >= LEVEL))
    return [
        PairedTest(solvers[a], solvers[b], int(pairs[k]), float(p), _verdict(p, lean[k], lacks_runs[k]))
        for k, (a, b, p) in enumerate(zip(first, second, p_values, strict=True))
    ]


def _signed_rank_test(differences: Floats) -> tuple[float, float]:
    """The two-sided p-value, by the normal approximation corrected for continuity; and the signed ranks' sum.

    This and the correction below are SciPy's `wilcoxon` and `false_discovery_control`, whose import would
    take longer than a small study.
    """
    unequal = differences[differences != 0]
    _, groups, ties = np.unique(np.abs(unequal), return_inverse=True, return_counts=True)
    ranks = (ties.cumsum() - (ties - 1) / 2)[groups]
    lean = float((np.sign(unequal) * ranks).sum())
    return math.erfc(abs(lean - np.sign(lean)) / math.sqrt(2 * (ranks * ranks).sum())), lean


def _corrected(p_values: Floats) -> Floats:
    order = np.argsort(p_values)
    scaled = p_values[order] * (p_values.size / np.arange(1, p_values.size + 1))
    return np.minimum.accumulate(scaled[::-1])[::-1][np.argsort(order)]


def _verdict(p_value: float, lean: float, lacks_runs: bool) -> str:
    if p_value < LEVEL:
        return "better" if lean < 0 else "worse"
    return "too_few_runs" if lacks_runs else "indistinguishable"
