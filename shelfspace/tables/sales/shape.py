"""Telling a long table of sales from till lines and from the two kinds of wide table."""

import re
from dataclasses import dataclass, field
from typing import Literal

from shelfspace.errors import Incomplete, Need
from shelfspace.tables.cells.dates import TIME_OF_DAY, looks_like_date, month_number, parse_dates
from shelfspace.tables.cells.totals import LABEL
from shelfspace.tables.fields import MONEY, RECEIPT
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.doubts import NO_QUANTITY
from shelfspace.tables.headers.evidence import grouped
from shelfspace.tables.headers.hints import needs, require
from shelfspace.tables.headers.meanings import LAST_RESORT, NOTHING, TELLING, says
from shelfspace.tables.sales.wide import product_columns
from shelfspace.tables.table import listed, quoted

_WAYS_OUT = {
    "date": Need(", or head each column of a wide table with a full date"),
    "units": Need(" (an empty HEADER counts each line as one unit)"),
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

    @property
    def name(self) -> str:
        if self.across:
            return "products across" if self.across == "product" else "dates across"
        return "till lines" if self.till_lines else "long"


def find_shape(claims: Claims) -> Shape:
    """Also drops the claims that the shape rules out, and takes the products that only it shows."""
    table = claims.table
    dated = [at for at, header in claims.free() if looks_like_date(header)]
    is_long = all(name in claims and claims[name].meaning.rank <= LAST_RESORT for name in ("date", "units"))
    if dated and ("date" not in claims or (len(dated) > 1 and not is_long)):
        return _dates_across(claims, dated, "date")
    months = [at for at, header in claims.free() if month_number(header)] if "year" in claims else []
    if months and not claims.keys() & {"date", "month", "week"}:
        return _dates_across(claims, months, "month")
    if not claims.keys() & {"date", "month", "week"} or "year" not in claims:
        for part in ("year", "month", "week", "day"):
            claims.pop(part, None)
    when = ["date"] * ("year" not in claims)
    timed = "date" in claims and any(
        re.search(TIME_OF_DAY, cell) for cell in claims.evidence[claims["date"].position].cells[:100]
    )
    if "product" not in claims and (wide := product_columns(claims)):
        claims.tied.pop("units", None)
        _keep(claims, "units")
        _require(claims, when, {})
        products = listed([quoted(table.headers[at]) for at in wide.positions], 3)
        left = listed([f"{quoted(table.headers[at])} ({why})" for at, why in wide.left.items()], 8)
        notice = f"read as one column for each product ({products}){left and f', leaving out {left}'}"
        return Shape(
            "product",
            wide.positions,
            timed,
            wide.hourly,
            notice + "; a day's rows are added up" * wide.hourly,
        )
    counted = "units" not in claims and ("units" in claims.declined or _lines_are_units(claims))
    could_be_wide = "units" not in claims and not table.head.missing
    _require(claims, [*when, "product", *["units"] * (not counted)], _OR_WIDE if could_be_wide else {})
    notice = "there is no column of units, so each line counts as one unit sold" * (
        "units" not in claims.declined
    )
    return Shape(timed=timed, till_lines=counted or _from_a_till(claims), notice=notice * counted)


def _require(claims: Claims, names: list[str], ways_out: dict[str, Need]) -> None:
    if not (lacking := needs(claims, names, _WAYS_OUT | ways_out)):
        return
    if "date" in claims and claims.table.sample().whole:
        try:
            parse_dates(
                claims.evidence[claims["date"].position].distinct,
                claims.table,
                claims.reading.date_order,
                None,
            )
        except Incomplete as unclear:
            lacking[:0] = unclear.args
    raise Incomplete(*lacking)


def _keep(claims: Claims, *but: str) -> None:
    """A wide table has only what places its figures: a column such as the stock is for no one of them."""
    for name, field_ in claims.fields.items():
        if name in but or field_.holds in ("number", "count", "flag"):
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


def _from_a_till(claims: Claims) -> bool:
    receipts = any(says(header, f"{RECEIPT}|^(?:time|hour)$") for _, header in claims.free())
    return receipts or claims.evidence.timed


def _lines_are_units(claims: Claims) -> bool:
    """Counting lines is a silent misread if any column could be a quantity, or shows that there is one."""
    evidence = claims.evidence
    sales = list(zip(evidence.visits, evidence.keys("product"), strict=True))
    single_sales = _from_a_till(claims) or len(set(sales)) < len(sales)
    for claim in claims.candidates("units"):
        values, why = evidence[claim.position], claims.doubt(claim)
        if claim.meaning.rank <= TELLING and values.filled:
            return False
        if not values.numeric or set(values.numbers) == {1} or values.dates:
            continue
        if not why or not why.certain:
            return False
        if values.money or says(claim.header, f"{MONEY}|total|amount"):
            if _are_takings(claims, claim.position, single_sales):
                return False
        elif not (single_sales or (claim.meaning.rank == NOTHING and says(claim.header, NO_QUANTITY))):
            return False
    return "units" not in claims.tied


def _are_takings(claims: Claims, at: int, single_sales: bool) -> bool:
    """Whether a product's amounts differ as they would if its lines were for different quantities."""
    if "product" not in claims:
        return False
    amounts = grouped(claims.evidence.keys("store", "product"), claims.evidence[at].figures)
    ratios = [
        amount / min(found)
        for found in ({amount for amount in found if amount and amount > 0} for found in amounts.values())
        for amount in found - {min(found, default=0)}
    ]
    if not single_sales:
        return bool(ratios) and not says(claims.table.headers[at], "price|cost|discount")
    return bool(ratios) and sum(abs(ratio - round(ratio)) < 1e-3 for ratio in ratios) >= 0.8 * len(ratios)
