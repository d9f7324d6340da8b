"""Telling a long table of sales from till lines and from the two kinds of wide table."""

import re
from dataclasses import dataclass, field

from shelfspace.errors import InputError
from shelfspace.tables.cells.dates import TIME_OF_DAY, looks_like_date
from shelfspace.tables.cells.spelling import Spelt, spelt
from shelfspace.tables.cells.totals import LABEL
from shelfspace.tables.headers.claims import Claims, flag
from shelfspace.tables.headers.meanings import meanings, squash
from shelfspace.tables.table import listed, quoted

_RECEIPT = r"receipt|transaction|basket|ticket|invoice|cashier|^bon(?:nr)?$|^till|^register|^time$"
_NO_QUANTITY = re.compile(
    rf"{_RECEIPT}|time|price|preis|cost|revenue|value|total|discount|vat|tax|customer|line|order|promo|hour|eur|usd"
    r"|id$|no$|nr$|number$|code$|^$"
)
_CALENDAR = re.compile(r"|year|quarter|weekday|dayofweek|dow|weekno|weeknumber|holiday|promo|promotion|index")


@dataclass(frozen=True)
class Shape:
    across: str | None = None
    """In a wide table, what the headers are: "date" or "product"."""
    positions: list[int] = field(default_factory=list)
    """In a wide table, the columns of units."""
    timed: bool = False
    """Whether the dates have times of day."""
    till_lines: bool = False


def find_shape(claims: Claims) -> Shape:
    """Also takes a column of dates or products that has no header, where the shape leaves no doubt."""
    table = claims.table
    sample = table.sampled()
    dated = [at for at, header in claims.free() if looks_like_date(header)]
    if "date" not in claims and not dated:
        first = sample[0] if sample else []
        if first and claims.free()[:1] == [(0, "")] and all(map(looks_like_date, first[:5])):
            claims.take("date", 0)
    elif dated and (
        "date" not in claims or (len(dated) > 1 and "product" in claims and "units" not in claims)
    ):
        return _dates_across(claims, dated)
    claims.require(["date"], {"date": ", or head each column of a wide table with a full date"})
    if "product" not in claims and "units" not in claims:
        return _products_across(claims, sample)
    claims.require(["product"])

    clocks = {found[0] for cell in sample[claims["date"].position] if (found := re.search(TIME_OF_DAY, cell))}
    receipts = any(re.search(_RECEIPT, squash(header)) for _, header in claims.free())
    if "units" not in claims and "units" not in claims.declined:
        _refuse_unknown_quantity(claims, sample)
        table.notice("there is no column of units, so each line counts as one unit sold")
    return Shape(timed=bool(clocks), till_lines=len(clocks) > 1 or receipts or "units" not in claims)


def _dates_across(claims: Claims, dated: list[int]) -> Shape:
    table, inside = claims.table, set(dated)
    for name in ("date", "units"):
        claims.pop(name, None)
    others = [
        (at, header) for at, header in claims.free() if at not in inside and not re.search(LABEL, header)
    ]
    if "product" not in claims and [at for at, _ in others if at < dated[0]] == [0]:
        claims.take("product", 0)
    claims.require(["product"])
    for at, header in others:
        if at > dated[0] and re.match(r"[0-9]+[-./][0-9]", header):
            raise InputError(f"{table.name}: the header {quoted(header)} of column {at + 1} is not a date")
    if left := [quoted(header) for at, header in others if at > dated[0] and header]:
        table.notice(f"left out {listed(left)}, which is not a date")
    return Shape("date", dated)


def _products_across(claims: Claims, sample: list[list[str]]) -> Shape:
    positions, left = [], []
    for at, header in claims.free():
        wordy = sample[at] and not any(map(_is_figure, sample[at]))
        if wordy or meanings(header, claims.fields) or _CALENDAR.fullmatch(squash(header) or header):
            left += [quoted(header)] if header else []
        else:
            positions.append(at)
    if not positions:
        claims.require(["product", "units"])
    products = listed([quoted(claims.table.headers[at]) for at in positions], 3)
    others = f", leaving out {listed(left)}" if left else ""
    claims.table.notice(f"read as one column for each product ({products}){others}")
    return Shape("product", positions)


def _is_figure(cell: str) -> bool:
    return not isinstance(spelt(cell, None), str)


def _refuse_unknown_quantity(claims: Claims, sample: list[list[str]]) -> None:
    """Counting lines would be a silent misread if the quantity is there under a header that we don't know."""
    for at, header in claims.free():
        key = squash(header)
        if _NO_QUANTITY.search(key) or _CALENDAR.fullmatch(key) or meanings(header, claims.fields):
            continue
        figures = [one for cell in sample[at] if isinstance(one := spelt(cell, None), Spelt)]
        money = key == "amount" and not all(max(one.values.values()).is_integer() for one in figures)
        if 2 * len(figures) > len(sample[at]) and not money:
            raise InputError(
                f"{claims.table.name}: no column units. Is it {quoted(header)}? Then add "
                f"{flag('units', header)}; if each line is one unit sold, add --column units="
            )
