"""Estimated demand, for the terminal and for files."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from shelfspace.files import write_text
from shelfspace.reports.text import FORMAT_VERSION, text_table
from shelfspace.tables import csv_text, write_table

ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet", ".json")
_KEYS = ("store", "category", "product")
_SHOWN_IN_FULL, _SHOWN_OF_MORE = 1000, 20


def write(table: pl.DataFrame, path: Path) -> None:
    if path.suffix.lower() == ".json":
        write_text(path, _json(table))
    else:
        write_table(table, path)


def _json(table: pl.DataFrame) -> str:
    keys = [pl.col(key) if key in table else pl.lit(None).alias(key) for key in _KEYS]
    products = table.select(*keys, pl.exclude(_KEYS)).write_json()
    return f'{{"format_version": {FORMAT_VERSION}, "products": {products}}}\n'


def _text(table: pl.DataFrame) -> str:
    shown = table if table.height <= _SHOWN_IN_FULL else table.head(_SHOWN_OF_MORE)
    rows = ([f"{cell:.3f}" if isinstance(cell, float) else cell for cell in row] for row in shown.iter_rows())
    text = text_table(table.columns, rows, left=sum(key in table for key in _KEYS))
    if more := table.height - shown.height:
        text += f"\n… and {more:,} more products; -o FILE or --format csv gives them all"
    return text + "\n"


FORMATS: dict[str, Callable[[pl.DataFrame], str]] = {"table": _text, "json": _json, "csv": csv_text}
