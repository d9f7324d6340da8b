"""The dates and identifiers of a sales table, down its rows or across its header."""

from collections import Counter
from collections.abc import Collection, Sequence

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables.cells.column import Column
from shelfspace.tables.cells.dates import CLOCK, NO_DATE, parse_dates
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.text import parse_text
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.evidence import DATE_PARTS
from shelfspace.tables.headers.prefixes import split_prefixes
from shelfspace.tables.table import Table, quoted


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


def ids(column: Column, table: Table) -> tuple[pl.Series, pl.Series]:
    """Each row's identifier, and the different ones, which would take a pass over the rows to find again."""
    texts = parse_text(column, identifier=True, guarded=table.separator is not None)
    return column.spread_texts(texts), texts.unique()


def date_parts(claims: Claims) -> list[int]:
    """The one column of dates, or those of the year and its month and day, or week."""
    names = [name for name in DATE_PARTS if name in claims]
    spare = "" if "week" not in names else "week" if "day" in names else "month"
    return [claims[name].position for name in names if name != spare]


def joined_date(frame: pl.DataFrame, parts: Sequence[int], ending: str) -> pl.DataFrame:
    """The frame with the year, month and day of each row together, in the year's column."""
    texts = [pl.col(str(at)).cast(pl.String).str.strip_chars().str.strip_suffix(".0") for at in parts]
    joined = (
        pl.concat_str([*texts, *[pl.lit(ending)] * bool(ending)], separator=" ")
        .cast(pl.Categorical)
        .alias(str(parts[0]))
    )
    return frame.with_columns(joined).drop(f"{parts[0]}#", strict=False)


def header_dates(
    table: Table, positions: Sequence[int], order: str | None, period: str | None
) -> tuple[pl.Series, str | None]:
    headers = _distinct_headers(table, positions)
    dates = parse_dates(headers, table, order, period)
    for header in headers:
        if header not in dates.days:
            raise InputError(f"{table.name}: the header {quoted(header)} {NO_DATE}")
    return pl.Series([dates.days[header] for header in headers], dtype=pl.Date), dates.period


def header_products(table: Table, positions: Sequence[int]) -> pl.Series:
    headers = _distinct_headers(table, positions)
    split = split_prefixes(table.headers)
    # `Till[Scone]` is a scone if the date is `Till[Date]`.
    if len({prefix for prefix, bare in split if bare}) == 1:
        headers = [split[at][1] for at in positions]
    frame = pl.DataFrame({"0": headers, "row": [1] * len(positions)})
    faults = Faults(table.name)
    products, _ = ids(Column(frame, 0, "header", faults), table)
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
