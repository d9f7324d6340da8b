"""Sales in long form."""

from dataclasses import dataclass

import polars as pl

from shelfspace.tables.reading import Reading
from shelfspace.tables.sources import Source, open_table


@dataclass(frozen=True)
class SalesTable:
    frame: pl.DataFrame
    """`date`, `product`, `units`, and `store` and `category` if given. Identifiers are Categorical."""
    name: str
    period: str | None = None
    """day, week, month or year if `--sales-period`, a header or the dates' spelling (2024-W05) says so."""
    till_lines: bool = False
    """Whether the rows are single sales: they have times of day, or no quantity."""


def read_sales(source: Source, reading: Reading) -> SalesTable:
    frame, name = open_table(source, "sales")
    return SalesTable(frame.with_columns(pl.col(pl.String).cast(pl.Categorical)), name, reading.sales_period)
