"""The dates and identifiers of a sales table, down its rows or across its header."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables.cells.column import Column, blanks, patched
from shelfspace.tables.cells.dates import CLOCK, parse_dates
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.text import parse_text
from shelfspace.tables.table import Table, quoted

_NO_DATE = "is not a date; write it as 2024-01-31"


def compacted(rows: pl.LazyFrame, positions: Collection[int], timed: int | None) -> pl.LazyFrame:
    """Store repeated text once. Times of day go first, or hardly two dates would be the same."""
    schema = rows.collect_schema()
    changes = []
    for at in positions:
        cells, dtype = pl.col(str(at)), schema[str(at)]
        if dtype == pl.Datetime:
            changes.append(cells.dt.date())
        elif dtype == pl.String and f"{at}#" not in schema:
            changes.append((cells.str.replace(CLOCK, " ") if at == timed else cells).cast(pl.Categorical))
    return rows.with_columns(changes)


def ids(column: Column, table: Table) -> pl.Series:
    texts = parse_text(column, identifier=True, guarded=table.separator is not None)
    return column.spread(texts.cast(pl.Categorical))


def column_dates(
    column: Column, table: Table, order: str | None, period: str | None
) -> tuple[pl.Series, str | None]:
    """Each row's date, and the period if the dates are spelt as weeks or months."""
    cells, spelt_period = column.cells, None
    if cells.dtype == pl.Date:
        days = cells
        column.refuse(~days.is_between(date(1901, 1, 1), date(2199, 12, 31)), "is outside 1901 to 2199")
    elif cells.dtype == pl.String or cells.dtype.is_numeric():
        texts = {
            cell: str(cell).strip().removesuffix(".0")
            for cell in cells.drop_nulls().unique(maintain_order=True)
        }
        dates = parse_dates(texts.values(), table, order, period)
        cause = _NO_DATE + (f", or check --date-order {order}" if order else "")
        column.refuse_cells({cell: cause for cell, text in texts.items() if text and text not in dates.days})
        found = {cell: dates.days.get(text) for cell, text in texts.items()}
        days, spelt_period = column.spread(patched(blanks(len(cells), pl.Date), cells, found)), dates.period
    else:
        days = column.refuse_type("a date", pl.Date())
    column.refuse_blanks(days)
    return days, spelt_period


def header_dates(
    table: Table, positions: Sequence[int], order: str | None, period: str | None
) -> tuple[pl.Series, str | None]:
    headers = _distinct_headers(table, positions)
    dates = parse_dates(headers, table, order, period)
    for header in headers:
        if header not in dates.days:
            raise InputError(f"{table.name}: the header {quoted(header)} {_NO_DATE}")
    return pl.Series([dates.days[header] for header in headers], dtype=pl.Date), dates.period


def header_products(table: Table, positions: Sequence[int]) -> pl.Series:
    frame = pl.DataFrame({"0": _distinct_headers(table, positions), "row": [1] * len(positions)})
    faults = Faults(table.name)
    products = ids(Column(frame, 0, "header", faults), table)
    faults.check()
    return products


def _distinct_headers(table: Table, positions: Sequence[int]) -> list[str]:
    headers = [table.headers[at] for at in positions]
    for header, count in Counter(headers).items():
        if count > 1:
            raise InputError(
                f"{table.name}: {count} columns are headed {quoted(header)}; merge or rename them"
            )
    return headers
