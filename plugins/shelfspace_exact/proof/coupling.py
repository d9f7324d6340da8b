"""Substitution: the products are coupled through one number, Q = Σq, so branch on intervals of it.

A way's cost c(Q) is convex, or has a floor that is. Within an interval, take for each product the slope γ
of its likeliest way, and for each way a number ℓ with c(Q) ≥ ℓ + γ·(Q − middle). As Q is itself a sum over
the products, every plan in the interval costs at least Σ(ℓ + Γ·q) − Γ·middle, where Γ = Σγ: a plain sum
again, with two constraints that keep Q in the interval. What that gives away shrinks with the interval.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfspace import CostTable, Demand, Floats, Ints, Problem
from shelfspace_exact.coupled.curves import Curves, has_floor, most_gained
from shelfspace_exact.kernels import ROUNDING
from shelfspace_exact.proof.ways import Ways, classes

#: The secants that stand in for a tangent span this share of half an interval.
_STEP = 1 / 16


class Interval(NamedTuple):
    """The plans of the ways `ids` whose spills, each counted from its product's least there, sum to
    between `low` and `high`. Counted so, a product that is nearly all of Q does not drown the others."""

    ids: Ints
    spills: Floats
    low: float
    high: float


class Relaxed(NamedTuple):
    interval: Interval
    ways: Ways
    #: By way: how far its cost may be below the truth.
    looseness: Floats


class Coupling:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        ways = Ways.of(problem, _longest_table(problem))
        self._curves = curves = Curves(problem, ways.products, ways.facings, ways.shelves.clip(0))
        self._spills, self.has_floor, demand = curves.spills, has_floor(problem), problem.demand
        kinds = np.arange(ways.count)
        if type(demand) is Demand:
            kinds = classes(demand.mean, demand.std, demand.days, problem.values)
        alike = classes(kinds[ways.products], curves.stocks, curves.demands, curves.fixed)
        self.catalogue = replace(ways, marks=np.random.default_rng(1).integers(2**50, size=alike.size)[alike])
        self.everything = Interval(ways.ids, self._spills, 0.0, np.inf)

    def around(self, plan: Ints) -> Floats:
        """Costs for all ways that are right, to first order, for plans near this one."""
        products, costs, sum_of_others = (
            self.catalogue.products,
            self._curves.costs,
            self._problem.sum_of_others,
        )
        others, change = sum_of_others(self._spills[plan]), self._spills - self._spills[plan][products]
        slopes = (costs(others + 1e-5, of=plan) - costs(others, of=plan)) / 1e-5
        return costs(others[products]) + sum_of_others(slopes)[products] * change

    def relaxed(self, interval: Interval, kept: Ints, likely: Ints) -> Relaxed | None:
        """For the ways `kept` of the interval's, and each product's `likely` way. None if it has no plan."""
        ways, spills = self.catalogue.take(kept), interval.spills[interval.ids.searchsorted(kept)]
        least, owners = ways.least(spills), ways.owners
        spills, shift = spills - least[owners], float(least.sum())
        most = ways.most(spills)
        low = max(interval.low - shift - ROUNDING * shift, 0.0)
        high = min(interval.high - shift + ROUNDING * shift, float(most.sum()) * (1 + ROUNDING))
        if low > high:
            return None

        # The range of the other products' spills, for each way; and its cost around the middle of that.
        sum_of_others, costs_at = self._problem.sum_of_others, self._curves.costs
        base = sum_of_others(ways.least(self._spills[kept]))[owners]
        first, last = (np.clip(end - spills, 0, sum_of_others(most)[owners]) for end in (low, high))
        centre, reach = (first + last) / 2, (last - first) / 2
        before, at, after = (
            costs_at(base + centre + side * _STEP * reach, base + last, kept) for side in (-1, 0, 1)
        )
        chosen = kept.searchsorted(likely)
        slopes = (after - before)[chosen] / (2 * _STEP * reach[chosen] + 1e-300)
        slopes = slopes.clip(-np.abs(self._problem.values * self._problem.demand.mean), 0)
        tilt = slopes[owners] * reach
        below = np.maximum((before - at) / _STEP + tilt, (after - at) / _STEP - tilt).clip(0)

        middle, slope, other_slopes = (low + high) / 2, float(slopes.sum()), sum_of_others(slopes)
        costs = at - below - slopes[owners] * (centre - middle) + other_slopes[owners] * spills
        costs -= other_slopes[owners] * spills[chosen][owners]
        offset = float(other_slopes @ spills[chosen]) - slope * middle - 4 * ROUNDING * abs(slope) * high
        at_ends = sum(costs_at((base + end)[chosen], of=likely) for end in (first, last))
        below[chosen] += at_ends / 2 - at[chosen]
        return Relaxed(Interval(kept, spills, low, high), replace(ways, costs=costs, offset=offset), below)


def _longest_table(problem: Problem) -> CostTable:
    """A table with no costs, but with rows that are long enough whatever demand a product gains."""
    last = np.maximum(problem.useful_facings(), problem.tabulate(gained=most_gained(problem)).last)
    start = (last + 1).cumsum().reshape(last.shape) - last - 1
    products, facings, shelves = CostTable(np.zeros(0), start, last).entries()
    is_too_few = (facings < problem.shelf_min_facings[products, shelves]) & (
        (facings > 0) | problem.required[products]
    )
    return CostTable(np.where(is_too_few, np.inf, 0.0), start, last)
