"""The days that a plan is for."""

import logging
from datetime import date

import numpy as np

from shelfspace.errors import InputError
from shelfspace.model.arrays import Dates
from shelfspace.sales.histories import Histories
from shelfspace.sales.matrix import SalesMatrix

DEFAULT_HORIZON_DAYS = 91
_log = logging.getLogger("shelfspace")


def periods_before(matrix: SalesMatrix, day: date) -> int:
    """How many periods of the sales had ended by then."""
    if count := int(matrix.calendar.edges[1:].searchsorted(np.datetime64(day), "right")):
        return count
    raise InputError(
        f"--plan-from {day} leaves no sales to plan on: {matrix.name} begins on {matrix.calendar.dates[0]}"
    )


def horizon(histories: Histories, plan_from: date | None, days: int | None) -> tuple[Histories, Dates]:
    """The sales that a plan may see, and its days."""
    matrix = histories.matrix
    first = end = matrix.calendar.edges[-1]
    if plan_from is not None and (first := np.datetime64(plan_from)) < end:
        histories = histories.until(periods_before(matrix, plan_from))
        _log.warning("%s: sales from %s on are not used, as the plan is for those days", matrix.name, first)
    return histories, first + np.arange(days or DEFAULT_HORIZON_DAYS)
