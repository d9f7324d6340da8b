"""Filling in an inspection from the columns that were claimed and the rows that were read."""

from dataclasses import replace
from datetime import date

import polars as pl

from shelfspace.reading.inspection import Guess, InspectedColumn, Inspection, RowsSetAside
from shelfspace.tables.cells.dates import readings
from shelfspace.tables.fields import ESSENTIAL, MEAN
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.hints import address, likely
from shelfspace.tables.headers.meanings import LOOKALIKE, NOTHING, OWN_NAME, TELLING, Claim
from shelfspace.tables.headers.wishes import flag
from shelfspace.tables.sales.shape import Shape

_VALUES_SHOWN, _ROWS_SHOWN = 3, 20


def described(
    plain: Inspection, claims: Claims, shape: Shape | None, frame: pl.DataFrame | None
) -> Inspection:
    head = claims.table.head
    frame = pl.DataFrame() if frame is None else frame
    counts = {
        name: frame[name].drop_nulls().n_unique() or None
        for name in ("product", "store", "category")
        if name in frame
    }
    days = sorted({day for column in frame.select(pl.col(pl.Date)) for day in column.unique().drop_nulls()})
    return replace(
        plain,
        shape=shape.name if shape else None,
        header_row=None if head.missing else head.rows_above_data or None,
        columns=_columns(claims, shape),
        set_aside=tuple(
            RowsSetAside(one.reason, len(one.rows), tuple(one.rows[:_ROWS_SHOWN]))
            for one in claims.table.aside
        ),
        first_date=days[0] if days else None,
        last_date=days[-1] if days else None,
        products=counts.get("product"),
        stores=counts.get("store"),
        categories=counts.get("category"),
        guesses=(*plain.guesses, *_date_order(claims, shape, set(days))),
    )


def _columns(claims: Claims, shape: Shape | None) -> tuple[InspectedColumn, ...]:
    figures = set(shape.positions if shape else ())
    taken = {claim.position: claim for claim in reversed(claims.values())}
    offers: dict[int, list[str]] = {}
    objections = {at: why for at, why in (shape.left if shape else {}).items() if why}
    for name, field in claims.fields.items():
        if field.holds == "date part" or (figures and name != "store"):
            continue
        is_lacking = name in ESSENTIAL[claims.kind] and name not in claims
        worst = NOTHING if is_lacking else TELLING if name in claims else LOOKALIKE
        for claim in claims.tied.get(name) or likely(claims, name, worst):
            offers.setdefault(claim.position, []).append(flag(name, address(claims, claim)))
        for claim in claims.candidates(name, NOTHING if name == "units" else LOOKALIKE):
            is_expected = claim.meaning.rank < LOOKALIKE or (
                is_lacking and claims.evidence[claim.position].numeric
            )
            if is_expected and name not in claims and (why := claims.doubt(claim)):
                objections.setdefault(claim.position, f"not the {name}: it {why.text}")

    def column(at: int, header: str) -> InspectedColumn:
        values = tuple(claims.evidence[at].distinct[:_VALUES_SHOWN])
        if claim := taken.get(at):
            name = claim.meaning.field.name
            return InspectedColumn(
                at + 1, header, name, values, claim.remark or None, _changes(claims, claim)
            )
        if at in figures:
            return InspectedColumn(at + 1, header, "units", values, None, ())
        flags = offers.get(at, [])
        if shape and shape.across == "product" and claims.evidence[at].numeric:
            flags = [f"{flag('sales.product', '')} {flag('units', header or f'column{at + 1}')}"]
        return InspectedColumn(at + 1, header, None, values, objections.get(at), tuple(flags))

    return tuple(column(at, header) for at, header in enumerate(claims.table.headers))


def _changes(claims: Claims, claim: Claim) -> tuple[str, ...]:
    """Our own name for a column is no guess. A column that the table can do without can be left out."""
    field = claim.meaning.field
    if claim.meaning.rank == OWN_NAME and not claim.wished:
        return ()
    is_needed = (
        field.name in {*ESSENTIAL[claims.kind], MEAN, "days_to_delivery"} or field.holds == "date part"
    )
    return (flag(field.name, "HEADER" * is_needed),)


def _date_order(claims: Claims, shape: Shape | None, days: set[date]) -> list[Guess]:
    """The order that gives the dates that were read, if they are spelt so that it matters."""
    cells = [claims.table.headers[at] for at in shape.positions] if shape and shape.across == "date" else []
    if "date" in claims:
        cells = claims.evidence[claims["date"].position].distinct[:200]
    ways = [found for cell in cells if (found := readings(cell)[0]) and "any" not in found]
    for order in ("dmy", "mdy", "ymd") if ways and days else ():
        if all(found.get(order) in days for found in ways):
            return [Guess("order of a date", order, "--date-order dmy|mdy|ymd")]
    return []
