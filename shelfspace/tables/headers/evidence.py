"""A table's sampled values, seen beside the date, store and product of their rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TypeVar

import polars as pl

from shelfspace import spool
from shelfspace.tables.cells.dates import CLOCK, TIME_OF_DAY, WEEKDAY, month_number, readings
from shelfspace.tables.cells.values import CLOCK_CELL, Values
from shelfspace.tables.table import Table
from shelfspace.tables.whole import Whole

#: In the order in which they are joined to a date.
DATE_PARTS = ("year", "month", "week", "day", "date")

_REFUNDED = 0.02
_Value = TypeVar("_Value")
_CALENDAR: dict[str, list[Callable[[date], int]]] = {
    "year": [lambda day: day.year, lambda day: day.isocalendar().year],
    "month": [lambda day: day.month, lambda day: 100 * day.year + day.month],
    "day of the month": [lambda day: day.day],
    "weekday": [
        date.weekday,
        date.isoweekday,
        lambda day: day.isoweekday() % 7,
        lambda day: day.isoweekday() % 7 + 1,
    ],
    "week": [
        lambda day: day.isocalendar().week,
        lambda day: 100 * day.isocalendar().year + day.isocalendar().week,
        lambda day: int(f"{day:%U}"),
        lambda day: int(f"{day:%W}"),
        lambda day: int(f"{day:%U}") + (day.replace(month=1, day=1).isoweekday() != 7),
    ],
    "quarter": [lambda day: (day.month + 2) // 3],
    "day of the year": [lambda day: day.timetuple().tm_yday],
    "weekend": [lambda day: day.weekday() > 4],
    "date": [lambda day: int(f"{day:%Y%m%d}"), lambda day: (day - date(1899, 12, 30)).days],
}


@dataclass(frozen=True)
class Evidence:
    """Nothing is sampled until it is asked for, and clear headers ask for nothing."""

    table: Table
    known: Mapping[str, int] = field(default_factory=dict)
    """The positions of those of our columns that are settled."""
    period: str | None = None
    unique: bool = False
    """Whether a product has one row in a store and category."""
    _values: list[Values] = field(default_factory=list)

    def __getitem__(self, position: int) -> Values:
        if not self._values:
            self._values.extend(map(Values, self.table.sample().columns))
        return self._values[position]

    def given(self, **positions: int) -> "Evidence":
        return replace(self, known={**self.known, **positions})

    def keys(self, *names: str) -> list[tuple[str, ...]]:
        """For each row, its cells in those of these columns that are known."""
        columns = [self[self.known[name]].cells for name in names if name in self.known]
        return list(zip(*columns, strict=True)) if columns else [()] * len(self[0].cells)

    @cached_property
    def days(self) -> list[str]:
        """Each row's date as it is written, without its time."""
        keys = self.keys(*DATE_PARTS)
        texts = {
            key: re.sub(CLOCK, "", " ".join(cell.removesuffix(".0") for cell in key)) for key in set(keys)
        }
        return [texts[key] for key in keys]

    @cached_property
    def visits(self) -> list[tuple[str, ...]]:
        """Each row's day and store."""
        return [(day, *store) for day, store in zip(self.days, self.keys("store"), strict=True)]

    @cached_property
    def times(self) -> list[tuple[int, int] | None]:
        """Each row's hour and minute, from its date or from a column of times."""
        cells = [" ".join(key) for key in self.keys("date")]
        if len({found[0] for cell in set(cells) if (found := re.search(TIME_OF_DAY, cell))}) < 2:
            columns = (self[at] for at in range(min(len(self.table.headers), 200)))
            cells = list(next((values.cells for values in columns if values.clocks), cells))
        return list(map({cell: _time(cell) for cell in set(cells)}.get, cells))

    @cached_property
    def timed(self) -> bool:
        """Whether the rows have different times of day."""
        return len(set(self.times) - {None}) > 1

    @cached_property
    def _calendars(self) -> list[dict[str, date]]:
        """The days under each order of day and month."""
        period = "week" if "week" in self.known else self.period
        ways = {
            day: found for day in list(dict.fromkeys(self.days))[:400] if (found := readings(day, period)[0])
        }
        calendars = [
            {text: day for text, found in ways.items() if (day := found.get("any") or found.get(order))}
            for order in ("dmy", "mdy")
        ]
        return [
            days for days in calendars[: 1 + (calendars[0] != calendars[1])] if len(days) == len(ways) > 0
        ]

    @cached_property
    def _parts(self) -> list[tuple[str, dict[int, int]]]:
        """Each way to number a part of the date or time, with its number in each row that has one."""
        parts = [
            (part, {row: way(days[day]) for row, day in enumerate(self.days) if day in days})
            for days in self._calendars
            for part, ways in _CALENDAR.items()
            for way in ways
        ]
        for at, part in enumerate(("hour", "minute")):
            numbers = {row: time[at] for row, time in enumerate(self.times) if time}
            parts += [(part, numbers)] if any(numbers.values()) else []
        return parts

    def restated(self, position: int) -> str | None:
        """The part of the date or time that a column's numbers equal. In few rows, that can be chance."""
        figures = self[position].figures
        for part, numbers in self._parts:
            for row, number in numbers.items():
                if figures[row] != number:
                    break
            else:
                return part
        return None

    def follows_date(self, position: int) -> bool:
        """Whether a column of text is the name of the weekday or the month, in whatever language."""
        cells = self[position].cells
        for days in self._calendars:
            for part in (date.weekday, lambda day: day.month):
                parts = [part(days[day]) + 1 if day in days else None for day in self.days]
                # Where each row has a weekday of its own, any three products would do as well.
                sure = len(parts) >= len(set(parts)) + 2 or self[position].mostly(_is_day_name)
                if sure and decides(parts, cells) and decides(cells, parts):
                    return True
        return False

    def recurs(self, position: int) -> bool:
        """Whether a column's values come back on other days. So do a few orders, for their refunds."""
        days = grouped(self[position].cells, self.days)
        found = sum(len(some) > 1 for some in days.values()) > _REFUNDED * len(days)
        if found or self.table.sample().whole or "date" not in self.known:
            return found
        # Blocks of a long table may well have no product in common.
        value, day = pl.col(str(position)), pl.col(str(self.known["date"])).cast(pl.String)
        rows = self.table.load(sorted({position, self.known["date"]}))
        counts = rows.group_by(value).agg(days=day.str.replace(CLOCK, "").n_unique())
        return int((counts["days"] > 1).sum()) > _REFUNDED * counts.height

    def same(self, one: int, other: int) -> bool:
        if self[one].cells != self[other].cells:
            return False
        if self.table.sample().whole:
            return True
        table, both, whole = self.table, sorted((one, other)), Whole()

        def in_every_row() -> bool:
            frames = table.slices(both, spool.SLICE_ROWS, whole) if table.slices else [table.load(both)]
            return all(rows[str(one)].equals(rows[str(other)]) for rows in frames)

        return whole.settled(in_every_row)


def grouped(keys: Iterable[Hashable], values: Iterable[_Value | None]) -> dict[Hashable, set[_Value]]:
    """The distinct values beside each key. Rows in which either is blank are skipped."""
    groups = defaultdict(set)
    for key, value in zip(keys, values, strict=True):
        if key not in ("", None) and value is not None and value != "":
            groups[key].add(value)
    return groups


def decides(keys: Sequence[Hashable], values: Sequence[object], share: float = 1) -> bool:
    """Whether this share of the keys always have the same value beside them."""
    groups = grouped(keys, values)
    return sum(len(found) == 1 for found in groups.values()) >= share * len(groups)


def _is_day_name(cell: str) -> bool:
    return bool(re.fullmatch(WEEKDAY, cell.lower()) or month_number(cell))


def _time(cell: str) -> tuple[int, int] | None:
    if not (found := CLOCK_CELL.search(cell)):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "p") if found[3] else int(found[1])
    return hour, int(found[2])
