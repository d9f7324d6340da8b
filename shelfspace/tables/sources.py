"""Opening a table."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import polars as pl

Source: TypeAlias = str | os.PathLike[str] | pl.DataFrame | Mapping[str, Any] | Any
TEXT = ("store", "category", "product", "name", "brand", "shelf", "bay", "current_shelf", "reference_product")
COUNTS = (
    "min_facings",
    "max_facings",
    "units_per_facing",
    "max_stack",
    "case_pack",
    "current_facings",
    "level",
)


def open_table(source: Source, kind: str) -> tuple[pl.DataFrame, str]:
    if isinstance(source, str | os.PathLike):
        parquet = str(source).endswith(".parquet")
        frame = pl.read_parquet(str(source)) if parquet else pl.read_csv(str(source), infer_schema=False)
        kind = str(source)
    else:
        frame = pl.DataFrame(source)
    types: dict[str, Any] = dict.fromkeys(TEXT, pl.String) | dict.fromkeys(COUNTS, pl.Int64)
    types |= {"date": pl.Date, "optional": pl.Boolean}
    if frame.schema.get("date") == pl.String:
        frame = frame.with_columns(pl.col("date").str.to_date())
    return pl.DataFrame([column.cast(types.get(column.name, pl.Float64)) for column in frame]), kind
