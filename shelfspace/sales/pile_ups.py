"""Signs of empty shelves in sales that do not mark them, and marks that leave nothing to go by."""

import logging
from collections.abc import Iterator
from itertools import islice

import numpy as np

from shelfspace.model.arrays import Flags, Floats
from shelfspace.model.chain import Chain
from shelfspace.model.history import History
from shelfspace.sales.histories import Histories
from shelfspace.sales.matching import names
from shelfspace.tables import Layout

#: A pile is at least this many cycles, and this share of them. Extra deliveries put a few above it.
_FEWEST, _LEAST_SHARE, _ABOVE = 4, 0.05, 0.1
_NEARLY_ALL = 0.9
_log = logging.getLogger("shelfspace")


def warn_of_empty_shelves(
    chain: Chain, layout: Layout, histories: Histories, each: Iterator[History]
) -> None:
    """`each` is the problems' own histories, which their fit has already built."""
    if histories.matrix.sold_out is not None:
        _warn_of_constant_marks(layout, histories.matrix.name, each)
    elif "current_facings" in layout.products:
        _warn_of_pile_ups(chain, layout, histories, each)


def _warn_of_constant_marks(layout: Layout, name: str, each: Iterator[History]) -> None:
    counts = [
        (np.zeros(len(one.units)) if one.sold_out is None else one.sold_out.sum(axis=1), one.observed())
        for one in each
    ]
    marked, observed = np.concatenate(counts, axis=1)
    if (always := marked >= np.maximum(_NEARLY_ALL * observed, _FEWEST)).any():
        _log.warning(
            "%s: nearly every period is marked as sold out for %s, so their demand is only a guess. "
            "Check that the marks mean an empty shelf",
            name,
            names(layout.products.filter(always)),
        )


def _warn_of_pile_ups(chain: Chain, layout: Layout, histories: Histories, each: Iterator[History]) -> None:
    capacity, days = chain.present_stock().astype(np.float64), layout.products["days_to_delivery"].to_numpy()
    found = np.zeros(capacity.size, bool)
    for batch in histories.batches(chain.products.starts):
        rows, parts = slice(batch[0].start, batch[-1].stop), list(islice(each, len(batch)))
        units = np.concatenate([part.units for part in parts])
        found[rows] = _piled_up(np.fmax(units, 0, out=units), parts[0], capacity[rows], days[rows])
    if found.any():
        _log.warning(
            "%s: sales pile up at the present shelf capacity of %s. They probably sold out, and so look "
            "slower than they are; add a sold_out or closing_stock column",
            histories.matrix.name,
            names(layout.products.filter(found)),
        )


def _piled_up(units: Floats, calendar: History, capacity: Floats, days: Floats) -> Flags:
    """Whether single periods, or cycles from some delivery day on, often sell `capacity` and seldom more."""
    if not units.size or calendar.dates is None:
        return np.zeros(capacity.size, bool)
    # Deliveries may count trading days or calendar days.
    since = (calendar.dates - calendar.dates[0]).astype(np.int64)
    places, timelines = np.rint(since / calendar.period_days).astype(np.int64), [units]
    if places[-1] >= places.size:
        timelines.append(np.zeros((len(units), places[-1] + 1)))
        timelines[1][:, places] = units
    lengths = np.rint(days / calendar.period_days).astype(np.int64)
    found = _piles(units, capacity, 1)
    for length in set(lengths[lengths > 1].tolist()):
        rows = lengths == length
        for timeline in timelines:
            if (cycles := timeline.shape[1] // length - 1) >= _FEWEST:
                so_far = timeline[rows, : (cycles + 1) * length].cumsum(axis=1)
                found[rows] |= _piles(so_far[:, length:] - so_far[:, :-length], capacity[rows], length)
    return found & (capacity > 0)


def _piles(totals: Floats, capacity: Floats, length: int) -> Flags:
    """`totals` are of the `length` periods up to each one, for a whole number of cycles."""
    cycles, rounded = totals.shape[1] // length, np.rint(totals)
    often = max(_FEWEST, _LEAST_SHARE * cycles)
    found = np.count_nonzero(rounded == capacity[:, None], axis=1) >= often
    # Axes: one of the few products that are left, the cycle, and the day on which cycles begin.
    short = (capacity[found, None] - rounded[found]).reshape(-1, cycles, length)
    at, above, below = (flags.sum(axis=1) for flags in (short == 0, short < 0, short == 1))
    found[found] = ((at >= often) & (above <= _ABOVE * at) & (at > below + 2)).any(axis=1)
    return found
