"""A small decision tree from features to a solver, grown to lower the cost of its choices.

A library's classifier would count wrong answers, where a near tie and a disaster must weigh differently.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints

_MOST_DEPTH = 4
_FOLDS = 10
#: A leaf holds at least this share of the problems, so that no outlier gets a rule of its own.
_LEAST_SHARE = 0.02
#: A split that loses at most this share of what it wins needs no further test.
_SAFE_LOSS = 0.1


@dataclass(frozen=True)
class Tree:
    #: The best single candidate for the problems that come here.
    solver: int
    feature: int = -1
    limit: float = 0.0
    #: For features up to the limit, and above it.
    branches: tuple["Tree", "Tree"] | None = None

    def choose(self, features: Floats) -> int:
        if self.branches is None:
            return self.solver
        return self.branches[int(features[self.feature] > self.limit)].choose(features)

    def leaves(self) -> Iterator[tuple[dict[tuple[int, str], float], int]]:
        """Each leaf's limits, by feature and sign, and its candidate."""
        if self.branches is None:
            yield {}, self.solver
            return
        for sign, branch in zip(("<=", ">"), self.branches, strict=True):
            for limits, solver in branch.leaves():
                yield {(self.feature, sign): self.limit} | limits, solver


def learn(features: Floats, costs: Floats, groups: Ints) -> Tree:
    """Without a split that holds up in cross-validation, the tree is the single best solver."""
    regrets = costs - costs.min(axis=1, keepdims=True)
    return _grow(features, regrets, groups, _MOST_DEPTH, max(int(_LEAST_SHARE * len(costs)), 1))


def folds(groups: Ints) -> list[Flags]:
    """The problems that each fold holds out: whole categories. One category makes no fold."""
    names, numbers = np.unique(groups, return_inverse=True)
    fold = np.random.default_rng(0).permutation(names.size)[numbers] % _FOLDS
    return [fold == number for number in range(min(_FOLDS, names.size))] if names.size > 1 else []


def _grow(features: Floats, regrets: Floats, groups: Ints, depth: int, fewest: int) -> Tree:
    """Each branch is judged on its own problems, so noise among large ones does not stunt it for small."""
    totals = regrets.sum(axis=0)
    leaf, rounding = Tree(int(totals.argmin())), 1e-9 * totals.min()
    if depth == 0 or totals.min() == 0:
        return leaf
    splits = {
        feature: split
        for feature, values in enumerate(features.T)
        if (split := _best_split(values, regrets, fewest))
        and split.regret < totals.min() - rounding
        and _holds_up(values, regrets, groups, fewest)
    }
    if not splits:
        return leaf
    # Of equally good splits, the one with the widest berth is least likely to be a coincidence.
    least = min(split.regret for split in splits.values())
    equals = [feature for feature, split in splits.items() if split.regret <= least + rounding]
    feature = max(equals, key=lambda feature: _berth(*splits[feature].between))
    limit = _round_limit(*splits[feature].between)
    low = features[:, feature] <= limit
    below, above = (
        _grow(features[side], regrets[side], groups[side], depth - 1, fewest) for side in (low, ~low)
    )
    return Tree(leaf.solver, feature, limit, (below, above))


class _Split(NamedTuple):
    regret: float
    #: The values on either side of it.
    between: tuple[float, float]
    solvers: tuple[int, int]


def _best_split(values: Floats, regrets: Floats, fewest: int) -> _Split | None:
    """The split of one feature that leaves the least regret, with one candidate on each side."""
    order = values.argsort(kind="stable")
    values, sums = values[order], regrets[order].cumsum(axis=0)
    places = np.flatnonzero(values[1:] - values[:-1] > 1e-9 * values[1:] + 1e-12)
    if not (places := places[(places + 1 >= fewest) & (places < values.size - fewest)]).size:
        return None
    below, above = sums[places], sums[-1] - sums[places]
    totals = below.min(axis=1) + above.min(axis=1)
    best = totals.argmin()
    low, high = values[places[best] : places[best] + 2].tolist()
    return _Split(float(totals[best]), (low, high), (int(below[best].argmin()), int(above[best].argmin())))


def _holds_up(values: Floats, regrets: Floats, groups: Ints, fewest: int) -> bool:
    """Whether splitting on this feature beats one solver for all, beyond luck, on categories left out."""
    savings = np.zeros(values.size)
    for held_out in (held_outs := folds(groups)):
        if split := _best_split(values[~held_out], regrets[~held_out], fewest):
            single, tested = regrets[~held_out].sum(axis=0).argmin(), regrets[held_out]
            is_low = values[held_out] <= _round_limit(*split.between)
            savings[held_out] = tested[:, single] - np.where(is_low, *tested[:, split.solvers].T)
    wins, losses = savings[savings > 0], -savings[savings < 0]
    # A few categories leave little to test on; what is not contradicted then stands.
    if losses.sum() <= _SAFE_LOSS * wins.sum() and (wins.size > 1 or len(held_outs) < _FOLDS):
        return True
    # Savings are too uneven in size for a test of their mean, so this one counts signs.
    return bool(
        wins.sum() > losses.sum() and wins.size - losses.size > 2 * math.sqrt(wins.size + losses.size)
    )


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
