"""A rough relaxation of many shelves at once, which says what facings are worth tabulating.

It takes demand to be normal, whatever it is: a facing then pays while the chance of needing it is above
λ·w·R/(value·u). A poor guess costs only time, as the knapsack's caller checks the windows' edges.
"""

import math
from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, Stack, compiled
from shelfspace_exact.kernels import leaf

#: The windows span the plans at prices this many times above and below the guess.
_DOUBT = 1.5
#: The logarithm of the price is bisected so many times, in a range this wide.
_STEPS, _RANGE = 7, 18.0


class _Terms(NamedTuple):
    """By product: demand in facings, the highest price of width at which a facing pays, and its limits."""

    mean: Floats
    deviation: Floats
    top_price: Floats
    fewest: Ints
    most: Ints


def likely_windows(stack: Stack) -> tuple[Ints, Ints]:
    """Each product's fewest and most facings that are likely to matter."""
    problem, demand = stack.problem, stack.problem.demand
    units, fewest, most = problem.units_per_facing[:, 0].clip(1), problem.min_facings, problem.max_facings
    terms = _Terms(
        mean=demand.mean * demand.days / units,
        deviation=demand.std * np.sqrt(demand.days) / units,
        top_price=problem.values * units / (problem.widths * demand.days),
        fewest=fewest,
        most=most,
    )
    edges = np.empty((2, fewest.size))
    _guess(terms, problem.widths, stack.starts, stack.shelf_widths, edges)
    low, high = np.floor(edges[0] - 0.5).astype(np.int64), np.ceil(edges[1] + 1.5).astype(np.int64)
    return np.minimum(np.maximum(low, fewest), most), np.minimum(high, most)


@leaf
def _demanded(terms: _Terms, product: int, price: float) -> float:
    chance, wanted = price / terms.top_price[product], 0.0
    if chance < 1:  # Pólya's approximation of the normal quantile.
        deviations = math.sqrt(abs(math.pi / 2 * math.log(4 * chance * (1 - chance))))
        wanted = terms.mean[product] + terms.deviation[product] * math.copysign(deviations, 0.5 - chance)
    return min(max(wanted, terms.fewest[product]), terms.most[product])


@compiled
def _guess(terms: _Terms, widths: Ints, starts: Ints, capacities: Ints, edges: Floats) -> None:
    for shelf in range(len(capacities)):
        products, price = range(starts[shelf], starts[shelf + 1]), 1e-200
        for product in products:
            price = max(price, terms.top_price[product])
        price *= math.exp(-_RANGE / 2)
        for step in range(_STEPS):
            used = 0.0
            for product in products:
                used += widths[product] * _demanded(terms, product, price)
            price *= math.exp(math.copysign(_RANGE / 2 ** (step + 2), used - capacities[shelf]))
        for product in products:
            edges[0, product] = _demanded(terms, product, price * _DOUBT)
            edges[1, product] = _demanded(terms, product, price / _DOUBT)
