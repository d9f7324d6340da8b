"""Whether a sales figure covers a day, a week or a month, and which one."""

import logging
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shelfspace.errors import Incomplete, InputError, Need
from shelfspace.model.arrays import Floats, Ints
from shelfspace.tables import SalesTable

_DAYS = {"day": 1, "week": 7, "fortnight": 14, "four weeks": 28}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_MONTH_DAYS = 365.25 / 12
#: The share of the gaps between dates that must follow a pattern. Holidays move the odd date.
_MOST = 0.8
_WAY_OUT = "say what one figure covers with --sales-period day, week or month"
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class Calendar:
    """Consecutive periods of `days` each, from the first in the sales to the last."""

    period: str
    days: float
    dates: NDArray[np.datetime64]
    #: What brings each period's sales to `days`: a February's figure covers fewer than a March's.
    scale: Floats
    #: The days from a period's first to its date, where the header says that weeks end on it.
    lag: int = 0

    @cached_property
    def edges(self) -> NDArray[np.datetime64]:
        """Each period's first day, and the day after the last period."""
        return np.append(self.dates, self.dates[-1] + round(self.days / self.scale[-1])) - self.lag

    def periods_in(self, days: float) -> int:
        return max(1, round(days / self.days))


def find_period(table: SalesTable, gaps: Ints, store_gaps: Ints, typical_units: float) -> str:
    """Decide from the days between one product's dates (`gaps`), and between one store's."""
    if table.period:
        shortest = 0.5 * (_DAYS.get(table.period) or _MONTHS[table.period] * _MONTH_DAYS)
        if gaps.size and (gaps < shortest).mean() > 0.5:
            raise InputError(
                f"{table.name}: each figure is said to cover a {table.period}, but a product's dates are "
                f"mostly {np.median(gaps):g} days apart; {_WAY_OUT}"
            )
        return table.period
    if table.till_lines:
        return "day"
    if not store_gaps.size:
        raise _unclear(f"{table.name}: one date does not show what period the figures cover")
    # Products may each have a weekday of their own, so that the store has a row on every day.
    period = _pattern(store_gaps) or (_pattern(gaps) if gaps.size >= 10 else None)
    if period:
        _log.warning(
            "%s: by the dates, each figure is the total of a %s; if not, add --sales-period",
            table.name,
            period.replace("four weeks", "four-week period"),
        )
        return period
    # A few units now and then are a slow seller's days. Larger figures could as well be totals.
    if np.median(store_gaps) >= 5 and store_gaps.min() > 1 and typical_units > 2:
        raise _unclear(
            f"{table.name}: the dates are unevenly spaced, typically {np.median(store_gaps):g} days apart"
        )
    return "day"


def _unclear(reason: str) -> Incomplete:
    return Incomplete(Need(f"{reason}; {_WAY_OUT}", ("--sales-period", "PERIOD")))


def dated_by_end(periods: Calendar, table: SalesTable) -> Calendar:
    headers = " ".join(header for heading in table.headings for header in heading.headers).lower()
    ends = re.search(r"week\W?_?end(ing|\W?_?date)|week[ _-]end", headers) and not re.search(
        "start|begin", headers
    )
    return replace(periods, lag=_DAYS[periods.period] - 1) if ends and periods.period in _DAYS else periods


def _pattern(gaps: Ints) -> str | None:
    """The longest period that nearly all gaps are multiples of, and that some gaps are."""
    lengths, counts = np.unique(gaps, return_counts=True)
    shares = counts / counts.sum()
    candidates = [
        ("year", 365.25, 6), ("quarter", 91.3, 7), ("four weeks", 28, 0), ("month", _MONTH_DAYS, 4.6),
        ("fortnight", 14, 0), ("week", 7, 1),
    ]  # fmt: skip
    for period, days, slack in candidates:
        multiples = np.maximum(np.rint(lengths / days), 1)
        fits = np.abs(lengths - multiples * days) <= slack
        exact = period != "week" or shares[lengths % 7 == 0].sum() >= 0.5
        enough = 1 if period == "four weeks" else _MOST
        if exact and shares[fits].sum() >= enough - 1e-9 and shares[fits & (multiples == 1)].sum() >= 0.2:
            return period
    return "week" if (lengths % 7 == 0).all() else None


def calendar(period: str, dates: NDArray[np.datetime64]) -> tuple[Calendar, Ints]:
    """The calendar of these distinct, sorted dates, and the period that each falls in."""
    elapsed = (dates - dates[0]).astype(np.int64)
    if period in _DAYS:
        days = _DAYS[period]
        # Weeks turn over in the widest gap between the weekdays in use, so a moved date stays in its week.
        weekdays = np.unique(elapsed % days)
        turn = weekdays[np.diff(weekdays, prepend=weekdays[-1] - days).argmax()]
        index = (elapsed - turn) // days
        firsts = dates[0] + turn + days * np.arange(index[0], index[-1] + 1)
        return Calendar(period, days, firsts, np.ones(firsts.size)), index - index[0]
    months = _MONTHS[period]
    month = dates.astype("datetime64[M]")
    # A retail calendar, of 4, 4 and 5 weeks.
    if (elapsed % 7 == 0).all() and np.ptp(dates - month) > np.timedelta64(3, "D"):
        index = np.rint(elapsed / (months * _MONTH_DAYS)).astype(np.int64)
        firsts = dates[0] + np.rint(np.arange(index[-1] + 1) * months * _MONTH_DAYS).astype(np.int64)
        return Calendar(period, months * _MONTH_DAYS, firsts, np.ones(firsts.size)), index
    index = (month - month[0]).astype(np.int64) // months
    edges = (month[0] + months * np.arange(index[-1] + 2)).astype("datetime64[D]")
    days_each = np.diff(edges).astype(np.int64)
    return Calendar(period, months * _MONTH_DAYS, edges[:-1], months * _MONTH_DAYS / days_each), index
