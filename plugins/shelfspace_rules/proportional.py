"""The level is a product's width less its share of the width of all shelves."""

import numpy as np

from shelfspace import Ints, Problem, Run
from shelfspace_rules.levelling import level_up
from shelfspace_rules.shelving import Shelf


def fill(problem: Problem, run: Run, shelf: Shelf) -> Ints:
    sales = problem.demand.mean if problem.demand.mean.any() else np.ones(len(problem.products))
    due = sales[shelf.products] * float(problem.shelf_width) / sales.sum()
    return level_up(shelf, -due, shelf.widths.astype(np.float64))
