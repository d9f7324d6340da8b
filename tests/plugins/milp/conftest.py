import numpy as np
import pytest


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
