import numpy as np
import pytest

import shelfspace
from shelfspace_generated import product_table, shelf_table


@pytest.fixture(scope="session")
def programmed():
    """The optimum on one shelf, by dynamic programming over every width that a plan can use."""

    def optimum(problem):
        lowest = np.zeros(problem.shelf_width + 1)
        for product, width in enumerate(problem.widths):
            facings = np.arange(problem.max_facings[product] + 1)
            costs = problem.costs(np.full_like(facings, product), facings)
            before, lowest = lowest, np.full_like(lowest, np.inf)
            for count in facings:
                if count >= problem.shelf_min_facings[product, 0] or not (count or problem.required[product]):
                    used = count * width
                    np.minimum(lowest[used:], before[: before.size - used] + costs[count], out=lowest[used:])
        return lowest[-1]

    return optimum


@pytest.fixture(scope="session")
def small_bay():
    """Five products on two shelves, with demand effects for an odd seed."""

    def build(seed):
        rng = np.random.default_rng(seed)
        products = product_table(5, seed, sized=True) | {"max_facings": np.full(5, 4)}
        products |= {"min_facings": rng.integers(0, 3, 5), "optional": np.arange(5) > 0}
        shelves = shelf_table(products, 2) | {"width": rng.uniform(30, 60, 2).round(1)}
        if seed % 2:
            products["space_elasticity"], shelves["demand_factor"] = rng.uniform(0, 0.5, 5), [0.8, 1.25]
        return shelfspace.read_problem(products, shelves=shelves)

    return build
