"""A cost table of only the facings near the relaxation's plan, for convex costs."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace import CostTable, Floats, Ints, Problem, Run

_ENTRIES = 1_000_000


@dataclass(frozen=True)
class Windows:
    """Row i of `table` starts at `low[i]` facings."""

    table: CostTable
    low: Ints
    #: The relaxation's plan, which fits, and its bound.
    centre: Ints
    relaxed: float
    #: No plan outside the windows is both below this and better than all plans inside.
    bound_outside: float

    @classmethod
    def around_relaxation(cls, problem: Problem, run: Run) -> Self:
        widths, products = problem.widths, np.arange(len(problem.products))
        divisor = int(np.gcd.reduce(widths))
        capacity = problem.shelf_width // divisor * divisor
        centre, price, is_settled = _relax(problem, capacity, run)
        centre_costs = problem.costs(products, centre)
        relaxed = float(centre_costs.sum() - price * (capacity - int(centre @ widths))) if is_settled else 0.0

        # Among more changed facings than this, some additions and removals have equal width, and undoing
        # those costs nothing. So an optimum lies within this reach.
        proximity = 2 * int(widths.max()) // divisor
        reach = min(proximity, max(_ENTRIES // (2 * widths.size), 4))
        low = np.maximum(centre - reach, problem.min_facings)
        high = np.minimum(centre + reach, problem.max_facings)

        outside = np.inf if is_settled else 0.0
        for edge, is_open in ((low - 1, low > problem.min_facings), (high + 1, high < problem.max_facings)):
            if reach < proximity and is_open.any():
                rise = (
                    problem.costs(products, np.maximum(edge, 0))
                    - centre_costs
                    + price * widths * (edge - centre)
                )
                outside = min(outside, relaxed + max(float(rise[is_open].min()), 0.0))
        return cls(table_between(problem, low, high), low, centre, relaxed, outside)


def table_between(problem: Problem, low: Ints, high: Ints) -> CostTable:
    """Row i has the costs of `low[i]` to `high[i]` facings."""
    sizes = high - low + 1
    start, owners = sizes.cumsum() - sizes, np.arange(sizes.size).repeat(sizes)
    costs = problem.costs(owners, np.arange(owners.size) + (low - start)[owners])
    costs[start[high < problem.min_facings]] = np.inf
    return CostTable(costs, start[:, None], (high - low)[:, None])


def _relax(problem: Problem, capacity: int, run: Run) -> tuple[Ints, float, bool]:
    """Bisect for the critical price. Return the plan, the price, and whether there was time to finish."""
    widths, products = problem.widths, np.arange(len(problem.products))
    low = problem.min_facings
    first_savings = (problem.costs(products, low) - problem.costs(products, low + 1)) / widths
    dear = 2 * float(first_savings.max()) + 1e-300
    # Below this price, all the width together is worth less than the tolerance of an optimum.
    cheap = 1e-14 * abs(problem.empty_objective) / max(capacity, 1) + 1e-300
    high = _demanded(problem, cheap, low, problem.max_facings)
    if _fits(high, widths, capacity):
        return high, cheap, True
    while dear > cheap * (1 + 1e-13) and (high - low).sum() > 1 and run.time_left:
        price = np.sqrt(cheap) * np.sqrt(dear)
        trial = _demanded(problem, price, low, high)
        if _fits(trial, widths, capacity):
            low, dear = trial, price
        else:
            high, cheap = trial, price

    # What is left between the two plans is tied at the critical price: take as much of it as fits.
    spans = (high - low) * widths.astype(np.float64)
    price = float((problem.costs(products, low) - problem.costs(products, high)).sum() / spans.sum())
    centre, room = low.copy(), capacity - int(low @ widths)
    for product in np.flatnonzero(spans):
        more = min(int(high[product] - low[product]), room // int(widths[product]))
        centre[product] += more
        room -= more * int(widths[product])
    return centre, price, bool(run.time_left)


def _fits(facings: Ints, widths: Ints, capacity: int) -> bool:
    return bool(facings @ widths.astype(np.float64) < 2.0**62 and facings @ widths <= capacity)


def _demanded(problem: Problem, price: float, low: Ints, high: Ints) -> Ints:
    """For each product, the first number of facings from which one more saves less than its price."""
    low, high = low.copy(), high.copy()
    while (products := np.flatnonzero(low < high)).size:
        middle = (low[products] + high[products]) // 2
        saving: Floats = problem.costs(products, middle) - problem.costs(products, middle + 1)
        pays = saving > price * problem.widths[products]
        low[products[pays]] = middle[pays] + 1
        high[products[~pays]] = middle[~pays]
    return low
