"""Sales of any shape, brought to one row for each figure."""

import math
from dataclasses import dataclass

import polars as pl

from shelfspace.errors import InputError
from shelfspace.options.kinds import Source
from shelfspace.tables import limits
from shelfspace.tables.cells.column import Column, matching
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.numbers import check_range, parse_numbers
from shelfspace.tables.cells.totals import LABEL, Roles, data_rows
from shelfspace.tables.fields import SALES
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading, check_columns
from shelfspace.tables.options import Reading
from shelfspace.tables.sales.columns import column_dates, compacted, header_dates, header_products, ids
from shelfspace.tables.sales.shape import Shape, find_shape
from shelfspace.tables.table import Table, quoted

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


def read_sales(source: Source, reading: Reading) -> SalesTable:
    """Read a long table, till lines or a wide table. Nothing is added up, and a blank cell makes no row."""
    table = open_table(source, "sales", reading)
    claims = Claims(table, "sales", reading)
    shape = find_shape(claims)
    headings = (Heading.of(claims),)
    check_columns(reading, headings, ["products", "shelves"])
    claims.report(unneeded=["category", *(["date", "product", "units"] if shape.across else [])])
    said = [claims[name].meaning.period for name in ("units", "date") if name in claims]
    # A column headed "day" may well hold the first day of each week.
    period = reading.sales_period or next((period for period in said if period not in (None, "day")), None)

    figures = shape.positions or ([claims["units"].position] if "units" in claims else [])
    frame = _load(claims, shape, figures)
    faults = Faults(table.name)
    columns: dict[str, pl.Series] = {}
    labels: dict[str, list[str]] = {}
    spelt_period = None
    for name, claim in claims.items():
        if name == "units":
            continue
        column = Column(frame, claim.position, claim.header, faults, repetitive=True)
        if name == "date":
            columns[name], spelt_period = column_dates(column, table, reading.date_order, period)
            continue
        values = ids(column, table)
        if name == "product" or values.null_count() < frame.height:
            column.refuse_blanks(values)
            columns[name], labels[name] = values, matching(column.cells, LABEL)
    # Tens of millions of rows should not be held twice.
    frame = frame.drop(str(claim.position) for claim in claims.values() if claim.position not in figures)
    units = _units(frame, table, shape, figures, faults, reading)
    faults.check()

    if shape.across == "date":
        heads, spelt_period = header_dates(table, shape.positions, reading.date_order, period)
        sales = _unpivoted(columns, units, heads.alias("date"))
    elif shape.across == "product":
        _refuse_repeated_dates(columns, claims)
        heads = header_products(table, shape.positions)
        sales, labels["product"] = _unpivoted(columns, units, heads.alias("product")), matching(heads, LABEL)
    else:
        sales = pl.DataFrame(columns).with_columns(units=units[0] if units else pl.lit(1.0))
    sales = _without_totals(sales, labels, table).select(field.name for field in SALES if field.name in sales)
    if sales.is_empty():
        raise InputError(f"{table.name}: there are no sales in it")
    return SalesTable(sales, table.name, period or spelt_period, shape.till_lines, headings)


def _load(claims: Claims, shape: Shape, figures: list[int]) -> pl.DataFrame:
    table = claims.table
    claimed = {claim.position for claim in claims.values()}
    date = claims["date"].position if "date" in claims else None
    frame = table.load(
        sorted({*claimed, *figures}), lambda rows: compacted(rows, claimed, date if shape.timed else None)
    )
    limits.check(table.name, frame.height * max(len(figures), 1), limits.ROWS["sales"], "rows")
    key = claims["product"].position if date is None else date
    frame = data_rows(frame, table, Roles(key, figures, dated=date is not None))
    if frame.is_empty():
        raise InputError(f"{table.name}: there are no rows of sales below the header")
    return frame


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


def _unpivoted(columns: dict[str, pl.Series], units: list[pl.Series], heads: pl.Series) -> pl.DataFrame:
    cells = pl.concat(units, rechunk=True)
    filled, height = cells.is_not_null().arg_true(), len(units[0])
    down = pl.DataFrame(columns)[filled % height]
    return down.with_columns(heads.gather(filled // height), units=cells.drop_nulls())


def _refuse_repeated_dates(columns: dict[str, pl.Series], claims: Claims) -> None:
    """Where most dates come again and again, the table is a long one whose headers we do not know."""
    keys = pl.DataFrame(columns)
    if 4 * keys.n_unique() < 3 * keys.height:
        claims.require(["product", "units"])


def _without_totals(sales: pl.DataFrame, labels: dict[str, list[str]], table: Table) -> pl.DataFrame:
    """Drop a product, store or category called "Total" that sells as much as all the others together."""
    for name, label in ((key, cell.strip()) for key, cells in labels.items() for cell in cells):
        inside = sales[name] == label
        total = float(sales["units"].filter(inside).sum())
        if math.isclose(2 * total, float(sales["units"].sum()), rel_tol=0.002):
            table.notice(f"dropped the {name} {quoted(label)}, which holds the totals of the others")
            sales = sales.filter(~inside)
        elif inside.any():
            table.notice(f"the {name} {quoted(label)} is kept, because it is no total of the others")
    return sales
