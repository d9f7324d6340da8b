"""Dates in their usual spellings. Whether the day or the month is first is settled by all of them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from shelfspace.errors import Incomplete, Need
from shelfspace.tables.cells.column import Column, blanks, patched
from shelfspace.tables.table import Table, quoted

TIME_OF_DAY = r"(?:T|,? +(?:at +)?|_)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[AaPp]\.?[Mm]\.?)?"
CLOCK = TIME_OF_DAY + r"(?: ?(?:Z|[A-Z]{3,4})? ?(?:[+-][0-9]{2}:?(?:[0-9]{2})?)?)"
NO_DATE = "is not a date; write it as 2024-01-31"

_DOTTED_TIME = r"(?<=[0-9]{2}) [0-9]{1,2}(?:\.[0-9]{2}){1,2}$"
# Without accents. A month is also known by any start of three letters or more that no other month has.
_MONTHS = (
    "january januar janvier enero januari janeiro gennaio tammikuu styczen январь января",
    "february februar fevrier febrero februari fevereiro febbraio helmikuu luty февраль февраля",
    "march mar marz mars marzo maart marts marco mrz mrt maaliskuu marzec март марта",
    "april avril abril aprile huhtikuu kwiecien апрель апреля",
    "may mai mayo mei maj maio maggio toukokuu маи мая",
    "june juni juin junio junho giugno kesakuu czerwiec июнь июня",
    "july juli juillet julio julho luglio heinakuu lipiec июль июля",
    "august aout agosto augustus augusti elokuu sierpien август августа",
    "september septembre septiembre setembro settembre syyskuu wrzesien сентябрь сентября",
    "october oktober octobre octubre outubro ottobre lokakuu pazdziernik октябрь октября",
    "november novembre noviembre novembro marraskuu listopad ноябрь ноября",
    "december dezember decembre diciembre dezembro dicembre desember joulukuu grudzien декабрь декабря",
)
WEEKDAY = r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so)\b"
_OUTSIDE, _LAST_YEAR = "is outside 1901 to 2199", r"^9999[-/.]|[-/.]9999\b"
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_ANY = "any"


@dataclass(frozen=True)
class Dates:
    days: dict[str, date]
    """The cells that are dates. A week or a month is given by its first day."""
    period: str | None


def looks_like_date(cell: str) -> bool:
    """Whether a header is a date. A bare number is more likely a product than a spreadsheet's day count."""
    return bool(re.search("[0-9]{2}", cell) and not re.fullmatch(r"[0-9.]{1,7}", cell) and readings(cell)[0])


def month_number(cell: str) -> int | None:
    """Of a month that is given by its name alone."""
    ways, period = readings(f"2000 {cell}") if cell.removesuffix(".").isalpha() else ({}, None)
    return ways[_ANY].month if ways and period == "month" else None


def parse_dates(cells: Iterable[str], table: Table, order: str | None, period: str | None) -> Dates:
    found = {cell: readings(cell, period) for cell in cells}
    open_cells = {cell: ways for cell, (ways, _) in found.items() if ways and _ANY not in ways}
    order = order or _order(open_cells, table)
    days = {cell: day for cell, (ways, _) in found.items() if (day := ways.get(_ANY) or ways.get(order))}
    periods = {found[cell][1] for cell in days}
    return Dates(days, periods.pop() if len(periods) == 1 else None)


def shared_order(columns: Iterable[Column], table: Table) -> str:
    """The order of day, month and year, which one table writes alike in all its columns."""
    texts = (column.cells for column in columns if column.cells.dtype == pl.String)
    found = {
        cell: readings(cell.strip())[0]
        for cells in texts
        for cell in cells.drop_nulls().unique(maintain_order=True)
    }
    return _order({cell: ways for cell, ways in found.items() if ways and _ANY not in ways}, table)


def column_dates(
    column: Column, table: Table, order: str | None, period: str | None = None
) -> tuple[pl.Series, str | None]:
    """Each row's date, and the period if the dates are spelt as weeks or months."""
    cells = column.cells.dt.date() if column.cells.dtype == pl.Datetime else column.cells
    if cells.dtype == pl.Date:
        column.refuse(~cells.is_between(date(1901, 1, 1), date(2199, 12, 31)), _OUTSIDE)
        return cells, None
    if not (cells.dtype == pl.String or cells.dtype.is_numeric()):
        return column.refuse_type("a date", pl.Date()), None
    distinct = cells.drop_nulls().unique(maintain_order=True)
    texts = {cell: str(cell).strip().removesuffix(".0") for cell in distinct}
    dates = parse_dates(texts.values(), table, order, period)
    cause = NO_DATE + (f", or check --date-order {order}" if order else "")
    unread = {cell: text for cell, text in texts.items() if text and text not in dates.days}
    # Stock systems write "no end" as the last day of the year 9999.
    column.refuse_cells(
        {cell: _OUTSIDE if re.search(_LAST_YEAR, text) else cause for cell, text in unread.items()}
    )
    found = {cell: dates.days.get(text) for cell, text in texts.items()}
    return column.spread(patched(blanks(len(cells), pl.Date), cells, found)), dates.period


def _order(cells: dict[str, dict[str, date]], table: Table) -> str:
    days = {
        order: [ways[order] for ways in cells.values() if order in ways] for order in ("dmy", "mdy", "ymd")
    }
    most = max(map(len, days.values()))
    orders = [order for order in days if len(days[order]) == most]
    if not most:
        return orders[0]
    # Nearly any 13/02/24 is also a day of 2013. That is worth a question only if it fits the dates closer.
    spans = {order: max(days[order]) - min(days[order]) for order in orders}
    if "ymd" in orders and any(spans[order] <= spans["ymd"] for order in orders if order != "ymd"):
        orders.remove("ymd")
    for cell, ways in cells.items():
        if len({ways[order] for order in orders if order in ways}) > 1:
            if "ymd" not in orders and re.match(r"\s*[0-9]+\. ?[0-9]+\.", cell):
                table.notice(f"read {quoted(cell)} with the day first; if not, add --date-order mdy")
                return "dmy"
            choices = " or ".join(
                f"--date-order {order} ({ways[order].day} {ways[order]:%B %Y})"
                for order in orders
                if order in ways
            )
            text = (
                f"{table.name}: the date {quoted(cell)} is ambiguous, and no other date shows whether the "
                f"day or the month comes first; say which with {choices}"
            )
            raise Incomplete(Need(text, ("--date-order", "ORDER")))
    return orders[0]


def readings(cell: str, period: str | None = None) -> tuple[dict[str, date], str | None]:
    """The date under each order that makes sense of it, and the period if the spelling names one."""
    if len(cell) > 60:
        return {}, None
    if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", cell):  # The usual spelling needs none of the work below.
        return _valid({_ANY: (cell[:4], cell[5:7], cell[8:])}), None
    text = re.sub(CLOCK, " ", unicodedata.normalize("NFKC", cell).strip())
    text = re.sub(_DOTTED_TIME, "", text)
    text = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    text = re.sub(rf"{WEEKDAY}|(?<=[0-9])(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日]", " ", text).strip(" ,'")
    if re.fullmatch(r"[2-7][0-9]{4}(?:[.,][0-9]+)?", text):
        return {_ANY: _SPREADSHEET_EPOCH + timedelta(int(text[:5]))}, None
    if re.fullmatch(r"[0-9]{8}(?:\.0|[t ]?[0-9]{6}z?)?", text):
        if ways := _valid({_ANY: (text[:4], text[4:6], text[6:8])}):
            return ways, None
        text = f"{text[:2]} {text[2:4]} {text[4:8]}"
    if re.fullmatch("[0-9]{6}", text) and period in ("week", "month"):
        text = f"{text[:4]} {text[4:]}"
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text)
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    names = [part for part in parts if part not in numbers]
    if len(names) > 1 or ":" in text:
        return {}, None
    if len(numbers) == 2 and (names[0] in ("w", "wk", "week", "kw", "cw") if names else period == "week"):
        week, year = sorted(numbers, key=len)
        with suppress(ValueError, OverflowError):
            if 1900 < int(year) < 2200:
                return {_ANY: date.fromisocalendar(int(year), int(week), 1)}, "week"
        return {}, None
    if names:
        return _with_month_name(names[0], numbers, period)
    if len(numbers) == 2 and len(max(numbers, key=len)) == 4:
        month, year = sorted(numbers, key=len)
        return _valid({_ANY: (year, month, "1")}), "month"
    if len(numbers) != 3:
        return {}, None
    a, b, c = numbers
    if len(a) == 4:
        return _valid({_ANY: (a, b, c)}), None
    return _valid({"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}), None


def _with_month_name(name: str, numbers: list[str], period: str | None) -> tuple[dict[str, date], str | None]:
    months = [str(at + 1) for at, names in enumerate(_MONTHS) if name in names.split()]
    months = months or [str(at + 1) for at, names in enumerate(_MONTHS) if f" {name}" in f" {names}"]
    if len(name) < 3 or len(months) != 1:
        return {}, None
    # Jan-24 could be a day without its year.
    if len(numbers) == 1 and (len(numbers[0]) == 4 or period == "month"):
        return _valid({_ANY: (numbers[0], months[0], "1")}), "month"
    if len(numbers) != 2:
        return {}, None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _valid({_ANY: (year, months[0], day)}), None


def _valid(ways: dict[str, tuple[str, str, str]]) -> dict[str, date]:
    days = {}
    for order, (year, month, day) in ways.items():
        full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
        if 1900 < full < 2200 and len(month) <= 2 and len(day) <= 2:
            with suppress(ValueError):
                days[order] = date(full, int(month), int(day))
    return days
