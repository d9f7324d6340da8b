"""Signs of empty shelves in sales that do not mark them."""

import logging
from collections.abc import Sequence

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.history import History
from shelfspace.model.problem import Problem
from shelfspace.sales.histories import Histories
from shelfspace.sales.matching import names
from shelfspace.tables import Layout

#: A pile is at least this many cycles, and this share of them. Extra deliveries put a few above it.
_FEWEST, _LEAST_SHARE, _ABOVE = 4, 0.05, 0.1
_log = logging.getLogger("shelfspace")


def warn_of_pile_ups(problems: Sequence[Problem], layout: Layout, starts: Ints, histories: Histories) -> None:
    if histories.matrix.sold_out is not None or "current_facings" not in layout.products:
        return
    found = np.zeros(layout.products.height, bool)
    for problem, first, end in zip(problems, starts[:-1].tolist(), starts[1:].tolist(), strict=True):
        if (present := problem.present) is not None:
            units = problem.units_per_facing
            shelves = np.full(len(units), -1) if present.shelves is None else present.shelves
            behind = np.where(shelves < 0, units.max(axis=1), units[np.arange(len(units)), shelves])
            history = histories.own(slice(first, end))
            found[first:end] = piled_up(history, present.facings * behind * 1.0, problem.demand.days)
    if found.any():
        _log.warning(
            "%s: sales pile up at the present shelf capacity of %s. They probably sold out, and so look "
            "slower than they are; add a sold_out or closing_stock column",
            histories.matrix.name,
            names(layout.products.filter(found)),
        )


def piled_up(history: History, capacity: Floats, days: Floats) -> Flags:
    """Whether single periods, or cycles from some delivery day on, often sell `capacity` and seldom more."""
    found, units = np.zeros(capacity.size, bool), np.where(np.isnan(history.units), 0, history.units)
    if not units.size or history.dates is None:
        return found
    # Deliveries may count trading days or calendar days.
    places = np.rint((history.dates - history.dates[0]).astype(np.int64) / history.period_days).astype(
        np.int64
    )
    timelines = [units]
    if places[-1] >= places.size:
        timelines.append(np.zeros((len(units), places[-1] + 1)))
        timelines[1][:, places] = units
    lengths = np.rint(days / history.period_days).astype(np.int64)
    found |= _piles(units[:, :, None], capacity)
    for length in np.unique(lengths[lengths > 1]).tolist():
        rows = lengths == length
        for timeline in timelines:
            if (cycles := timeline.shape[1] // length - 1) >= _FEWEST:
                so_far = (
                    timeline[rows, : (cycles + 1) * length].cumsum(axis=1).reshape(-1, cycles + 1, length)
                )
                found[rows] |= _piles(np.diff(so_far, axis=1), capacity[rows])
    return found & (capacity > 0)


def _piles(totals: Floats, capacity: Floats) -> Flags:
    """Axes: product, cycle, and the day on which cycles begin."""
    short = np.rint(capacity[:, None, None] - totals)
    at, above, below = (flags.sum(axis=1) for flags in (short == 0, short < 0, short == 1))
    often = at >= max(_FEWEST, _LEAST_SHARE * totals.shape[1])
    return (often & (above <= _ABOVE * at) & (at > below + 2)).any(axis=1)
