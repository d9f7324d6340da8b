"""Telling a long table of sales from till lines and from the two kinds of wide table."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from shelfspace.errors import Incomplete, Need
from shelfspace.tables.cells.dates import TIME_OF_DAY, looks_like_date, month_number, parse_dates
from shelfspace.tables.cells.totals import LABEL
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.evidence import DATE_PARTS
from shelfspace.tables.headers.hints import needs, require
from shelfspace.tables.headers.meanings import LAST_RESORT
from shelfspace.tables.sales.lines import from_a_till, lines_are_units
from shelfspace.tables.sales.wide import product_columns
from shelfspace.tables.table import listed, quoted

_WAYS_OUT = {
    "date": Need(", or head each column of a wide table with a full date"),
    "units": Need(" (an empty HEADER counts each line as one unit)"),
}
_WITHOUT_YEAR = {
    "date": Need(", or give the months a year: in a row above them, or with --column year=HEADER")
}
_OR_WIDE = {"product": Need(" (if each column is a product, give sales.product an empty HEADER)")}


@dataclass(frozen=True)
class Shape:
    across: Literal["date", "month", "product"] | None = None
    """In a wide table, what the headers are. Months have their year in a column."""
    positions: list[int] = field(default_factory=list)
    """In a wide table, the columns of units."""
    timed: bool = False
    """Whether the dates have times of day."""
    till_lines: bool = False
    notice: str = ""
    left: dict[int, str] = field(default_factory=dict)
    """In a table with the products across, what the values showed some other columns to be."""

    @property
    def name(self) -> str:
        if self.across:
            return "products across" if self.across == "product" else "dates across"
        return "till lines" if self.till_lines else "long"


def find_shape(claims: Claims) -> Shape:
    """Also drops the claims that the shape rules out, and takes the products that only it shows."""
    if dated := dated_headers(claims):
        return _dates_across(claims, dated, "date")
    has_date = bool(claims.keys() & {"date", "month", "week"})
    months = [] if has_date else [at for at, header in claims.free() if month_number(header)]
    if months and "year" in claims:
        return _dates_across(claims, months, "month")
    if len(months) > 1 or (not has_date and claims.candidates("month")):
        _require(claims, ["date", "product"], _WITHOUT_YEAR)
    if not has_date or "year" not in claims:
        for part in DATE_PARTS[:-1]:
            claims.pop(part, None)
    needed = ["date"] * ("year" not in claims)
    dates = claims.evidence[claims["date"].position].cells if "date" in claims else []
    timed = any(re.search(TIME_OF_DAY, cell) for cell in dates[:: 1 + len(dates) // 100])
    if "product" not in claims and (wide := product_columns(claims)):
        _keep(claims)
        _require(claims, needed, {})
        return Shape(
            "product", wide.positions, timed, wide.hourly, wide.notice(claims.table.headers), wide.left
        )
    asked = "units" in claims.declined
    counted = "units" not in claims and (asked or lines_are_units(claims))
    could_be_wide = "units" not in claims and not claims.table.head.missing
    _require(claims, [*needed, "product", *["units"] * (not counted)], _OR_WIDE if could_be_wide else {})
    notice = "there is no column of units, so each line counts as one unit sold" * (counted and not asked)
    return Shape(timed=timed, till_lines=counted or from_a_till(claims), notice=notice)


def dated_headers(claims: Claims) -> list[int]:
    """The columns of a table that has its dates across."""
    dated = [at for at, header in claims.free() if looks_like_date(header)]
    if not dated and "product" in claims and not claims.keys() & {"date", "units"}:
        # Dates that lost their format are a spreadsheet's day numbers, a day, week or month apart.
        serials = {at: int(header) for at, header in claims.free() if re.fullmatch("[34][0-9]{4}", header)}
        steps = {later - earlier for earlier, later in pairwise(serials.values())}
        dated = list(serials) if steps and steps <= {1, 2, 3, 7, 28, 29, 30, 31} else []
    is_long = all(name in claims and claims[name].meaning.rank <= LAST_RESORT for name in ("date", "units"))
    return dated if "date" not in claims or (len(dated) > 1 and not is_long) else []


def _require(claims: Claims, names: list[str], ways_out: dict[str, Need]) -> None:
    if not (lacking := needs(claims, names, _WAYS_OUT | ways_out)):
        return
    if "date" in claims and claims.table.sample().whole:
        dates = claims.evidence[claims["date"].position].distinct
        try:
            parse_dates(dates, claims.table, claims.reading.date_order, None)
        except Incomplete as unclear:
            lacking[:0] = unclear.needs
    raise Incomplete(*lacking)


def _keep(claims: Claims, *but: str) -> None:
    """A wide table has only what places its figures: a column such as the stock is for no one of them."""
    for name in claims.fields:
        if name in but or claims.fields[name].holds in ("number", "count", "flag"):
            claims.pop(name, None)
            claims.tied.pop(name, None)


def _dates_across(claims: Claims, dated: list[int], across: Literal["date", "month"]) -> Shape:
    table, inside = claims.table, set(dated)
    _keep(claims, "date", "month", "week", "day", *["year"] * (across == "date"))
    others = [(at, text) for at, text in claims.free() if at not in inside and not re.search(LABEL, text)]
    if "product" not in claims and [at for at, _ in others if at < dated[0]] == [0]:
        claims.take("product", 0)
    require(claims, ["product"])
    later = [(at, header) for at, header in others if at > dated[0] and header]
    for at, header in later:
        if re.match(r"[0-9]+[-./][0-9]", header):
            raise Incomplete(
                Need(f"{table.name}: the header {quoted(header)} of column {at + 1} is not a date")
            )
    left = listed([quoted(header) for _, header in later])
    return Shape(across, dated, notice=left and f"left out {left}, which is not a date")
