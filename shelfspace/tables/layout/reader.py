"""The products and their shelves, checked and in one unit."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

import polars as pl

from shelfspace import spool
from shelfspace.errors import Incomplete, InputError, Need
from shelfspace.options.kinds import Source
from shelfspace.tables.fields import DEVIATION, MEAN, PRODUCTS, SHARED_CATEGORY, Field
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading, check_columns
from shelfspace.tables.headers.hints import needs, report
from shelfspace.tables.layout.checked import Layout
from shelfspace.tables.layout.contents import (
    KEYS,
    Contents,
    check_faults,
    complete_products,
    complete_shelves,
)
from shelfspace.tables.layout.daily import period_needs
from shelfspace.tables.layout.present import read_present
from shelfspace.tables.layout.records import Records, slice_rows
from shelfspace.tables.options import Reading

_MISSING = {
    "width": Need(", or give all products one with --width", ("--width", "LENGTH")),
    "days_to_delivery": Need(
        ", or give all products one with --days-to-delivery", ("--days-to-delivery", "DAYS")
    ),
    MEAN: Need(", or give a sales history with --sales", ("--sales", "FILE")),
}
_NO_SHELF = Need(
    "Give the shelf's width with --shelf-width, or a table of shelves with --shelves",
    ("--shelf-width", "WIDTH"),
)


def read_layout(
    products: Source,
    *,
    shelves: Source | None,
    shelf_width: float | str | Decimal | None,
    reading: Reading,
    with_sales: bool = False,
    present: Source | None = None,
    finger_space: float | str | Decimal | None = None,
    block_tolerance: float | str | Decimal | None = None,
    all_columns: bool = False,
    in_slices: bool = False,
) -> Layout:
    """Read and check both tables. `with_sales` says that the demand will come from a sales history.

    `in_slices` allows that the products of a long file are `stored`.
    """
    if shelves is not None and shelf_width is not None:
        raise InputError("Give either --shelf-width or --shelves, not both")
    product_table = open_table(products, "products", reading)
    shelf_claims = (
        None if shelves is None else Claims(open_table(shelves, "shelves", reading), "shelves", reading)
    )
    fields = product_fields(shelf_claims is not None and "category" in shelf_claims)
    claims = Claims(product_table, "products", reading, fields)

    lacking = product_needs(
        claims, with_sales, shelf_claims.table.headers if shelf_claims is not None else ()
    )
    headings = [Heading.of(claims)]
    if shelf_claims is not None:
        lacking += needs(shelf_claims, ["width"], beside=product_table.headers)
        headings.append(Heading.of(shelf_claims))
    elif shelf_width is None:
        lacking.append(_NO_SHELF)
    if lacking:
        raise Incomplete(*lacking)
    if plan := None if present is None else read_present(present, reading):
        headings.append(plan.heading)
    check_columns(reading, headings, ["sales", "promotions"] if with_sales else [])
    report(
        claims, unneeded=[MEAN, DEVIATION] * with_sales + ["current_facings", "current_shelf"] * bool(plan)
    )

    lengths = {"--finger-space": finger_space, "--block-tolerance": block_tolerance}
    read = Contents(claims, shelf_claims, shelf_width, lengths, with_sales, all_columns).read
    layout = product_table.whole.settled(read) if in_slices and _is_long(claims, shelf_claims) else read()
    return replace(layout, headings=tuple(headings), present=plan)


def _is_long(products: Claims, shelves: Claims | None) -> bool:
    """Products that name no store, or no category, may stand on each of the shelves."""
    is_shared = shelves is not None and any(key in shelves and key not in products for key in KEYS)
    rows = products.table.height * (max(shelves.table.height, 1) if shelves and is_shared else 1)
    return products.table.slices is not None and rows > spool.FEW_SLICES * slice_rows(len(products))


def product_fields(shelves_have_category: bool) -> tuple[Field, ...]:
    """A category's id or a department is the products' category only if the shelves have one too."""
    return tuple(
        SHARED_CATEGORY if shelves_have_category and one.name == "category" else one for one in PRODUCTS
    )


def read_alone(claims: Claims, with_sales: bool) -> tuple[Records, str | None]:
    """One table of any kind but sales, checked as far as it can be by itself, and the unit of its lengths."""
    report(claims, unneeded=[*_MISSING, "status", *[DEVIATION] * with_sales])
    records = Records.read(claims, claims.reading, "product" if "product" in claims else "shelf")
    if claims.kind == "products":
        complete_products(records, claims.reading, with_sales or MEAN not in claims)
    elif claims.kind == "shelves":
        complete_shelves(records)
    check_faults(records)
    stated = records.units.get("width", claims.reading.unit)
    return records, ", ".join(stated.drop_nulls().unique().sort()) if isinstance(
        stated, pl.Series
    ) else stated


def product_needs(claims: Claims, with_sales: bool, beside: Collection[str] = ()) -> list[Need]:
    """All that the products lack, and that no flag stands in for."""
    reading = claims.reading
    given = {"width": reading.width, "days_to_delivery": reading.days_to_delivery, MEAN: with_sales or None}
    names = ["product", *(name for name, value in given.items() if value is None)]
    return [*([] if with_sales else period_needs(claims)), *needs(claims, names, _MISSING, beside)]
