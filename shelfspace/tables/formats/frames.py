"""Tables whose cells have types already: Parquet files, Polars and pandas frames, and dicts.

`Any` stands for the caller's own objects, which are known by what they can do: pandas is not imported.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables import limits
from shelfspace.tables.fields import ANY_KIND
from shelfspace.tables.table import Head, Sample, Shrink, Table, numbered, quoted, sample_of, shrunk
from shelfspace.tables.whole import Whole

_PLAIN: dict[frozenset[type], type[pl.DataType]] = {
    frozenset(): pl.String,
    frozenset({str}): pl.String,
    frozenset({bool}): pl.Boolean,
    frozenset({int}): pl.Int64,
    frozenset({float}): pl.Float64,
    frozenset({int, float}): pl.Float64,
}


def parquet_table(content: Path | bytes, name: str, kind: str) -> Table:
    def collect(query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect(engine="streaming")
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            reason = str(error).partition("\n")[0]
            raise InputError(f"{name}: the Parquet file is damaged ({reason}); export it again") from None

    def load(positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        return collect(shrink(chosen(positions)) if shrink else chosen(positions)).with_row_index("row", 1)

    def slices(positions: Sequence[int], size: int, _: Whole, /) -> Iterator[pl.DataFrame]:
        for first in range(0, height, size):
            yield collect(chosen(positions).slice(first, size)).with_row_index("row", first + 1)

    def chosen(positions: Sequence[int]) -> pl.LazyFrame:
        return rows.select(pl.nth(at).alias(str(at)) for at in positions)

    rows = pl.scan_parquet(content, glob=False, hive_partitioning=False)
    height = collect(rows.select(pl.len())).item()
    limits.check(name, height, limits.ROWS[kind], "rows")
    headers = [header.strip() for header in rows.collect_schema()]

    @cache
    def sample() -> Sample:
        return sample_of(height, len(headers), lambda some: map(_texts, collect(rows[some])))

    return Table(name, Head(headers), load, sample, slices=slices, height=height)


def memory_table(source: object, kind: str) -> Table:
    name = "the table" if kind == ANY_KIND else f"the {kind} table"
    pairs = _columns(source, kind)
    columns = [cells for _, cells in pairs]
    heights = {len(cells) for cells in columns}
    if len(heights) > 1:
        sizes = ", ".join(f"{quoted(header)} has {len(cells)}" for header, cells in pairs)
        raise InputError(f"{name}: the columns differ in length: {sizes}")

    def load(positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        chosen = [series for at in positions for series in _series(str(at), columns[at])]
        return shrunk(numbered(chosen, 1, max(heights)), shrink)

    @cache
    def sample() -> Sample:
        cells = [getattr(column, "iloc", column) for column in columns]
        return sample_of(
            max(heights, default=0), len(cells), lambda some: (_texts(one[some]) for one in cells)
        )

    return Table(name, Head([str(header).strip() for header, _ in pairs]), load, sample)


def _columns(source: Any, kind: str) -> list[tuple[object, Any]]:
    if isinstance(source, pl.LazyFrame):
        source = source.collect()
    if isinstance(source, pl.DataFrame):
        return [(column.name, column) for column in source.get_columns()]
    if isinstance(source, Mapping):
        given = {key: _sized(cells) for key, cells in source.items()}
        height = max((len(cells) for cells in given.values() if cells is not None), default=1)
        return [(key, [source[key]] * height if cells is None else cells) for key, cells in given.items()]
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        headers = source.columns.get_level_values(-1)
        pairs = [(header, source.iloc[:, at]) for at, header in enumerate(headers)]
        for level, header in enumerate(source.index.names):
            index = source.index.get_level_values(level)
            if (header is not None and header not in headers) or (header is None and index.dtype.kind == "M"):
                pairs.insert(0, (header or "", index.to_series()))
        return pairs
    raise InputError(
        f"the {kind} must be a path, a pandas or Polars frame, or a dict of columns, "
        f"not {type(source).__name__}"
    )


def _sized(cells: Any) -> Any:
    """The cells as something with a length, or None for a single value that stands for all rows."""
    if isinstance(cells, str | bytes) or not isinstance(cells, Iterable) or getattr(cells, "ndim", 1) == 0:
        return None
    if isinstance(cells, Mapping):
        return list(cells.values())
    return cells if hasattr(cells, "dtype") else list(cells)


def _series(name: str, cells: Any) -> list[pl.Series]:
    if isinstance(cells, pl.Series):
        return [cells.alias(name)] if cells.dtype != pl.Object else _from_values(name, cells.to_list())
    if hasattr(cells, "iloc"):
        return _from_pandas(name, cells)
    if hasattr(cells, "dtype") and cells.dtype.kind in "biuf" and cells.ndim == 1:
        return [pl.Series(name, cells)]
    return _from_values(name, list(cells))


def _from_pandas(name: str, cells: Any) -> list[pl.Series]:
    """Convert through NumPy, because Polars' own conversion needs pyarrow. NaN is pandas' blank."""
    kind = cells.dtype.kind
    if kind == "f":
        dtype = "float32" if cells.dtype.itemsize <= 4 else "float64"
        return [pl.Series(name, cells.to_numpy(dtype=dtype, na_value=math.nan), nan_to_null=True)]
    if kind in "biu" and not cells.hasnans:
        return [pl.Series(name, cells.to_numpy(dtype=getattr(cells.dtype, "numpy_dtype", None)))]
    if kind == "M" and not hasattr(cells.dtype, "pyarrow_dtype"):
        return [pl.Series(name, cells.dt.tz_localize(None).to_numpy(dtype="datetime64[us]"))]
    if kind == "m":
        return [pl.Series(name, cells.to_numpy(dtype="timedelta64[us]"))]
    return _from_values(name, cells.astype(object).where(cells.notna(), None).tolist())


def _from_values(name: str, values: Sequence[object]) -> list[pl.Series]:
    if dtype := _PLAIN.get(frozenset(map(type, values)) - {type(None)}):
        try:
            return [pl.Series(name, values, dtype)]
        except (OverflowError, TypeError):
            pass  # Integers beyond 64 bits keep every digit as text.
    # Through its text, a float32 becomes its shortest decimal.
    texts = [None if value is None else str(value) for value in values]
    numbers = [
        text if isinstance(value, Real | Decimal) and not (text or "").isdigit() else None
        for value, text in zip(values, texts, strict=True)
    ]
    exact = pl.Series(f"{name}#", numbers, pl.String).cast(pl.Float64, strict=False)
    return [pl.Series(name, texts, pl.String), exact]


def _texts(cells: Iterable[object]) -> list[str]:
    texts = (str(cell).strip() for cell in cells)
    return ["" if text in ("None", "nan", "<NA>", "NaT") else text for text in texts]
