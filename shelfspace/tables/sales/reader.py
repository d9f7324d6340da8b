"""Sales of any shape, brought to one row for each figure."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from shelfspace.errors import InputError
from shelfspace.options.kinds import Source
from shelfspace.tables.cells.column import Column, matching
from shelfspace.tables.cells.dates import column_dates, month_number
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.numbers import check_range, parse_numbers
from shelfspace.tables.cells.text import parse_flags
from shelfspace.tables.fields import FIELDS, SALES
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading, check_columns
from shelfspace.tables.headers.hints import report
from shelfspace.tables.names import report_lookalikes, respellings, respelt
from shelfspace.tables.options import Reading
from shelfspace.tables.sales.columns import date_parts, header_dates, header_products, ids, joined_date
from shelfspace.tables.sales.lines import report_variants
from shelfspace.tables.sales.rows import sales_rows, with_a_product, without_totals
from shelfspace.tables.sales.shape import Shape, find_shape
from shelfspace.tables.table import Table

_UNITS = next(field for field in SALES if field.name == "units")


@dataclass(frozen=True)
class SalesTable:
    frame: pl.DataFrame
    """`date`, `product`, `units`, and `store` and `category` if given. Identifiers are Categorical."""
    name: str
    period: str | None = None
    """day, week, month or year if `--sales-period`, a header or the dates' spelling (2024-W05) says so."""
    till_lines: bool = False
    """Whether the rows are single sales: they have times of day, receipts, or no quantity."""
    headings: tuple[Heading, ...] = ()
    rows: int = 0
    """How many of the table's own rows were read."""


def read_sales(source: Source, reading: Reading, products: pl.Series | None = None) -> SalesTable:
    """Read a long table, till lines or a wide table. Nothing is added up, and a blank cell makes no row.

    Of several columns that could be the product, one that has some of `products` is preferred.
    """
    claims = Claims(open_table(source, "sales", reading), "sales", reading, products=products)
    shape = find_shape(claims)
    check_columns(reading, [Heading.of(claims)], [kind for kind in FIELDS if kind != "sales"])
    return sales_of(claims, shape)


def sales_of(claims: Claims, shape: Shape) -> SalesTable:
    table, reading = claims.table, claims.reading
    if shape.notice:
        table.notice(shape.notice)
    report(claims, unneeded=claims.fields.keys() - {"store"} if shape.across else ["date", "category"])
    report_variants(claims)
    said = [claims[name].meaning.period for name in ("units", "week", "date") if name in claims]
    # A column headed "day" may well hold the first day of each week.
    period = reading.sales_period or next((period for period in said if period not in (None, "day")), None)
    if "week" in claims and "day" not in claims:
        period = "week"

    figures = shape.positions or ([claims["units"].position] if "units" in claims else [])
    frame, faults, spelt_period = sales_rows(claims, shape, figures), Faults(table.name), None
    frame, columns, distinct = _identifiers(frame, claims, faults)
    if parts := date_parts(claims):
        dates, spelt_period = _dates(frame, parts, claims, shape, period, faults)
        columns.append(dates)
    columns += _others(frame, claims, faults)
    # Tens of millions of rows should not be held twice.
    frame = frame.drop(str(claim.position) for claim in claims.values() if claim.position not in figures)
    units = _units(frame, table, shape, figures, faults, reading)
    faults.check()

    sales = pl.DataFrame([*columns, frame["row"]])
    if shape.across:
        sales, header_period = _unpivoted(sales, units, claims, shape, period)
        spelt_period = header_period or spelt_period
        distinct.setdefault("product", sales["product"].unique())
    else:
        sales = sales.with_columns(units=units[0] if units else pl.lit(1.0))
    for name, cells in distinct.items():
        sales = without_totals(sales, name, cells, table)
        if name == "product":
            report_lookalikes(cells, table.name)
        elif respellings(cells):
            sales = sales.with_columns(respelt(sales[name], table.name, name))
    if sales.is_empty():
        raise InputError(f"{table.name}: there are no sales in it")
    count = sales["row"].n_unique() if shape.across else sales.height
    sales = sales.select(name for name in claims.fields if name in sales)
    return SalesTable(
        sales, table.name, period or spelt_period, shape.till_lines, (Heading.of(claims),), count
    )


def _identifiers(
    frame: pl.DataFrame, claims: Claims, faults: Faults
) -> tuple[pl.DataFrame, list[pl.Series], dict[str, pl.Series]]:
    """The rows that have a product; their product, store and category; and the different ones of each."""
    columns, distinct = [], {}
    for name in (name for name in ("product", "store", "category") if name in claims):
        column = Column(frame, claims[name].position, claims[name].header, faults, repetitive=True)
        values, cells = ids(column, claims.table)
        if name == "product":
            if marks := matching(cells, r"^(?:[-–—]+|\(blank\))$"):
                values = pl.select(pl.when(~values.is_in(marks)).then(values)).to_series()
            frame, values = with_a_product(frame, values, claims.table)
        if name == "product" or values.null_count() < frame.height:
            column.refuse_blanks(values)
            columns.append(values.alias(name))
            distinct[name] = cells
    return frame, columns, distinct


def _dates(
    frame: pl.DataFrame, parts: list[int], claims: Claims, shape: Shape, period: str | None, faults: Faults
) -> tuple[pl.Series, str | None]:
    """Each row's date, and the period if the dates are spelt as weeks or months."""
    header = " and ".join(claims.table.headers[at] for at in parts) or "date"
    if len(parts) > 1 or shape.across == "month":
        frame = joined_date(frame, parts, "January" * (shape.across == "month"))
    column = Column(frame, parts[0], header, faults, repetitive=True)
    dates, spelt_period = column_dates(column, claims.table, claims.reading.date_order, period)
    column.refuse_blanks(dates)
    return dates.alias("date"), spelt_period


def _others(frame: pl.DataFrame, claims: Claims, faults: Faults) -> Iterator[pl.Series]:
    """The flags and numbers beside the units. They may be blank."""
    for name, claim in claims.items():
        field = claim.meaning.field
        if name == "units" or field.holds not in ("flag", "number", "count"):
            continue
        column = Column(frame, claim.position, claim.header, faults)
        if field.holds == "flag":
            yield column.spread(parse_flags(column)).alias(name)
        else:
            [numbers] = parse_numbers([(column, field)], claims.table, claims.reading.decimal)
            check_range(column, field, numbers.values)
            yield numbers.values.alias(name)


def _units(
    frame: pl.DataFrame, table: Table, shape: Shape, figures: list[int], faults: Faults, reading: Reading
) -> list[pl.Series]:
    columns = [Column(frame, at, table.headers[at], faults) for at in figures]
    parsed = parse_numbers([(column, _UNITS) for column in columns], table, reading.decimal)
    for column, numbers in zip(columns, parsed, strict=True):
        check_range(column, _UNITS, numbers.values)
        if not shape.across:
            column.refuse_blanks(numbers.values, "; write 0, or remove the row")
    return [numbers.values for numbers in parsed]


def _unpivoted(
    down: pl.DataFrame, units: list[pl.Series], claims: Claims, shape: Shape, period: str | None
) -> tuple[pl.DataFrame, str | None]:
    """A row for each filled cell, and the period if the headers are weeks or months."""
    table, cells, spelt_period = claims.table, pl.concat(units, rechunk=True), None
    filled = cells.is_not_null().arg_true()
    sales = down[filled % down.height].with_columns(units=cells.drop_nulls())
    if all(column.null_count() for column in units):
        table.set_aside(down["row"].filter(~down["row"].is_in(sales["row"].implode())), "without a figure")
    if shape.across == "product":
        heads = header_products(table, shape.positions).alias("product")
    elif shape.across == "date":
        heads, spelt_period = header_dates(table, shape.positions, claims.reading.date_order, period)
    else:
        months = pl.Series([month_number(table.headers[at]) for at in shape.positions])
        dates = pl.date(pl.col("date").dt.year(), pl.lit(months.gather(filled // down.height)), 1)
        return sales.with_columns(date=dates), "month"
    return sales.with_columns(heads.gather(filled // down.height).alias(shape.across or "")), spelt_period
