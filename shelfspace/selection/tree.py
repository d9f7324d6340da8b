"""A small decision tree from features to a solver, grown to lower the cost of its choices.

A library's classifier would count wrong answers, where a near tie and a disaster must weigh differently.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints

_MOST_DEPTH = 4
_FOLDS = 10
#: A split must remove this share of the regret that is left in its branch.
_LEAST_GAIN = 0.05
#: A leaf holds at least this share of the problems, so that no outlier gets a rule of its own.
_LEAST_SHARE = 0.02


@dataclass(frozen=True)
class Tree:
    #: The best single candidate for the problems that come here.
    solver: int
    feature: int = -1
    limit: float = 0.0
    #: For features up to the limit, and above it.
    branches: tuple["Tree", "Tree"] | None = None

    def choose(self, features: Floats, depth: int = _MOST_DEPTH) -> int:
        if self.branches is None or depth == 0:
            return self.solver
        return self.branches[int(features[self.feature] > self.limit)].choose(features, depth - 1)

    def leaves(self) -> Iterator[tuple[dict[tuple[int, str], float], int]]:
        """Each leaf's limits, by feature and sign, and its candidate."""
        if self.branches is None:
            yield {}, self.solver
            return
        for sign, branch in zip(("<=", ">"), self.branches, strict=True):
            for limits, solver in branch.leaves():
                yield {(self.feature, sign): self.limit} | limits, solver


def learn(features: Floats, costs: Floats, groups: Ints) -> Tree:
    """As deep as does best on categories left out. At depth 0 it is the single best solver."""
    regrets = costs - costs.min(axis=1, keepdims=True)
    totals, fewest = np.zeros(_MOST_DEPTH + 1), max(int(_LEAST_SHARE * len(costs)), 1)
    for held_out in folds(groups):
        tree = _grow(features[~held_out], regrets[~held_out], _MOST_DEPTH, fewest)
        for point, row in zip(features[held_out], regrets[held_out], strict=True):
            totals += [row[tree.choose(point, depth)] for depth in range(totals.size)]
    # Where depth makes no difference to any fold, as with two categories, the evidence at hand decides.
    depth = _MOST_DEPTH if np.ptp(totals) == 0 else int(totals.argmin())
    return _grow(features, regrets, depth, fewest)


def folds(groups: Ints) -> list[Flags]:
    """The problems that each fold holds out: whole categories. One category makes no fold."""
    names, numbers = np.unique(groups, return_inverse=True)
    fold = np.random.default_rng(0).permutation(names.size)[numbers] % _FOLDS
    return [fold == number for number in range(min(_FOLDS, names.size))] if names.size > 1 else []


def _grow(features: Floats, regrets: Floats, depth: int, fewest: int) -> Tree:
    totals = regrets.sum(axis=0)
    leaf = Tree(int(totals.argmin()))
    if depth == 0 or totals.min() == 0:
        return leaf
    splits = [_best_split(column, regrets, fewest) for column in features.T]
    least = min(regret for regret, _, _ in splits)
    if least > (1 - _LEAST_GAIN) * totals.min():
        return leaf
    # Of equally good splits, the one with the widest berth is least likely to be a coincidence.
    equals = [feature for feature, split in enumerate(splits) if split[0] <= least + 1e-9 * totals.min()]
    feature = max(equals, key=lambda feature: _berth(*splits[feature][1:]))
    limit = _round_limit(*splits[feature][1:])
    low = features[:, feature] <= limit
    below, above = (_grow(features[side], regrets[side], depth - 1, fewest) for side in (low, ~low))
    return Tree(leaf.solver, feature, limit, (below, above))


def _best_split(values: Floats, regrets: Floats, fewest: int) -> tuple[float, float, float]:
    """The least regret with one candidate on each side, and the values between which that split lies."""
    order = values.argsort(kind="stable")
    values, below = values[order], regrets[order].cumsum(axis=0)
    places = np.flatnonzero(values[1:] - values[:-1] > 1e-9 * values[1:] + 1e-12)
    if not (places := places[(places + 1 >= fewest) & (places < values.size - fewest)]).size:
        return math.inf, 0.0, 0.0
    totals = below[places].min(axis=1) + (below[-1] - below[places]).min(axis=1)
    place = places[totals.argmin()]
    return float(totals.min()), float(values[place]), float(values[place + 1])


def _is_step(low: float, high: float) -> bool:
    """From none to some, or from one to several: a change in kind."""
    return low == 0 or (low == 1 and high.is_integer())


def _berth(low: float, high: float) -> float:
    return 1.0 if _is_step(low, high) else 1 - low / high


def _round_limit(low: float, high: float) -> float:
    """The roundest number about midway, on a log scale, with `low` ≤ it < `high`."""
    if _is_step(low, high):
        return low
    rounded = (float(f"{math.sqrt(low * high):.{digits}g}") for digits in range(1, 13))
    return next((limit for limit in rounded if low <= limit < high), low)
