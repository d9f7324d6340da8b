"""A better first plan for one shelf: the nearer it is to the bound, the less is left for HiGHS."""

import math

import numpy as np

from shelfspace import Floats, Ints
from shelfspace_milp.choices import Choices

_MOST_CHANGES = 60
_MOST_COMBINATIONS = 4096


def best_exchange(choices: Choices, reduced_costs: Floats, plan: Ints) -> Ints:
    """Try every combination of the two dozen likeliest changes to `plan`, by meeting in the middle."""
    halves = _two_halves(choices, reduced_costs, plan)
    (widths, costs), (other_widths, other_costs) = (_combinations(choices, half) for half in halves)
    by_width = np.argsort(other_widths, kind="stable")
    cheapest = np.minimum.accumulate(other_costs[by_width])
    fitting = np.searchsorted(other_widths[by_width], -choices.excess(plan)[0] - widths, side="right")
    first = np.where(fitting > 0, costs + cheapest[fitting - 1], np.inf).argmin()
    second = by_width[other_costs[by_width[: fitting[first]]].argmin()]
    changed = plan.copy()
    for half, number in zip(halves, (first, second), strict=True):
        places = np.unravel_index(number, [len(options) for options in half.values()] or [1])
        for (product, options), place in zip(half.items(), places, strict=False):
            changed[product] = options[place]
    return changed


def _two_halves(choices: Choices, reduced_costs: Floats, plan: Ints) -> list[dict[int, list[int]]]:
    """Two sets of products, each product with its choice in `plan` and then its likeliest others."""
    halves: list[dict[int, list[int]]] = [{}, {}]
    others = np.delete(np.arange(reduced_costs.size), plan)
    if others.size > _MOST_CHANGES:
        others = others[np.argpartition(reduced_costs[others], _MOST_CHANGES)[:_MOST_CHANGES]]
    for choice in others[np.argsort(reduced_costs[others], kind="stable")].tolist():
        product = int(choices.products[choice])
        half = min(halves, key=lambda half: (product not in half, _size(half)))
        options = [*half.get(product, [int(plan[product])]), choice]
        if _size(half | {product: options}) <= _MOST_COMBINATIONS:
            half[product] = options
    return halves


def _size(half: dict[int, list[int]]) -> int:
    return math.prod(map(len, half.values()))


def _combinations(choices: Choices, half: dict[int, list[int]]) -> tuple[Ints, Floats]:
    """The width and the cost that each combination adds."""
    widths, costs = np.zeros(1, np.int64), np.zeros(1)
    for options in half.values():
        widths = np.add.outer(widths, choices.widths[options] - choices.widths[options[0]]).ravel()
        costs = np.add.outer(costs, choices.costs[options] - choices.costs[options[0]]).ravel()
    return widths, costs
