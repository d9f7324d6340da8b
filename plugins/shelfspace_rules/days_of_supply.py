"""The level is the days of mean sales that a product's stock covers."""

import numpy as np

from shelfspace import Ints, Problem, Run
from shelfspace_rules.levelling import level_up
from shelfspace_rules.shelving import Shelf

#: Below this many units a day a product counts as not selling, which keeps every level finite.
_NO_SALES = 1e-100


def fill(problem: Problem, run: Run, shelf: Shelf) -> Ints:
    sales = problem.demand.mean[shelf.products]
    sellers = np.argsort(-sales, kind="stable")[: np.count_nonzero(sales > _NO_SALES)]
    units = problem.units_per_facing[shelf.products, shelf.places]
    facings = shelf.start.copy()
    facings[sellers] = level_up(shelf.part(sellers), np.zeros(sellers.size), units[sellers] / sales[sellers])
    return facings
