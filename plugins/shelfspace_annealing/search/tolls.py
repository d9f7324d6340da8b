"""A price on each row of the constraints, at which the start just about keeps it."""

from typing import NamedTuple

import numpy as np

import shelfspace
from shelfspace import Floats
from shelfspace_annealing.search.incumbent import Incumbent
from shelfspace_annealing.search.start import first_plan
from shelfspace_annealing.search.table import Seating, Table

_ROUNDS = 30
#: Of the time left, the share that the rounds may take, and of the start's usual effort, the share of each.
_TIME, _EFFORT = 0.25, 0.2


class Start(NamedTuple):
    seating: Seating
    #: Of width on each shelf, and of usage in each row.
    prices: Floats
    tolls: Floats


def priced_start(problem: shelfspace.Problem, table: Table, best: Incumbent, run: shelfspace.Run) -> Start:
    """A row's toll rises while it is broken and falls while it is kept, by strides that halve at a turn."""
    tolls = np.zeros(table.usage.shape[1])
    seating, prices = first_plan(problem, table, run)
    best.consider(*seating)
    if not tolls.size:
        return Start(seating, prices, tolls)
    allowed, growth = run.time_left, np.full(tolls.size, 3.0)
    worth = max(
        prices.mean() * problem.widths.mean(), 1e-6 * np.ptp(table.costs[np.isfinite(table.costs)]), 1e-100
    )
    strides = 0.1 * worth / typical_steps(table.usage)
    for _ in range(_ROUNDS):
        is_broken = table.usage[table.entries(*seating)].sum(axis=0) > problem.allowance
        is_active = is_broken | (tolls > 0)
        is_settled = (~is_active | (np.abs(strides) < 0.005 * tolls)).all()
        if is_settled or run.time_left < (1 - _TIME) * allowed:
            break
        turns = is_active & (is_broken != (strides > 0))
        growth[turns] = 1.2
        strides *= np.where(turns, -0.5, np.where(is_active, growth, 1.0))
        tolls = np.maximum(tolls + strides * is_active, 0)
        seating, prices = first_plan(problem, table.priced(tolls), run, _EFFORT)
        best.consider(*seating)
    return Start(seating, prices, tolls)


def typical_steps(columns: Floats) -> Floats:
    """In each column, the median of the changes from one entry to the next; 1 if there are none."""
    steps = np.abs(np.diff(columns, axis=0)).T
    return np.array([np.median(column[column > 0]) if column.any() else 1.0 for column in steps])
