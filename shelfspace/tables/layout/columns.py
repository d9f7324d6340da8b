"""Every column of the product table by its header, also those that the model ignores."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shelfspace.errors import InputError
from shelfspace.tables.cells.column import Column, matching
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.numbers import parse_numbers
from shelfspace.tables.cells.text import parse_text
from shelfspace.tables.fields import Field
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.layout.records import Records
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Table, quoted

#: Up to this many cells, the ignored columns are loaded in case a plugin asks for one.
FEW_CELLS = 100_000
#: From the numbers of some rows to their cells: floats, or objects for text.
Cells = Callable[[NDArray[np.int64]], NDArray[Any]]
_Column = Callable[[], pl.Series]
#: For each header: the stored column that holds it, or what says why it cannot be had.
Whereabouts = Mapping[str, str | _Column]
_WRITTEN = "written "
_ANY_NUMBER = Field("value", "number")
#: Leading zeros, or more digits than a float holds.
_IDENTIFIER = r"^\s*(?:0[0-9]+|[0-9]{16,})\s*$"


def every_column(products: Records, written: Mapping[str, pl.Series], *, wanted: bool) -> dict[str, _Column]:
    """What gives each column. `written` is before any change of unit or period.

    The user's header gives the column as it is written, and our name gives it as the model has it.
    """
    claims, table = products.claims, products.claims.table
    columns: dict[str, _Column] = {}
    for name, values in products.values.items():
        columns[name] = partial(pl.Series.clone, values)
    for name, claim in claims.items():
        if name in columns and (claim.header == name or len(products.stated_units(name)) > 1):
            columns[claim.header] = columns[name]
        else:
            columns[claim.header] = partial(pl.Series.clone, written[name])
    if not (others := [(at, header) for at, header in claims.free() if header]):
        return columns
    try:
        height = len(products.rows) if products.spare is None else table.height
        if not (positions := spare_columns(claims, height, wanted=wanted)):
            raise InputError(
                "in a table this large, it is loaded only with a constraint, cost term or plugin"
            )
        frame = products.spare
        if frame is None:
            frame = table.load(sorted({*positions, claims["product"].position}))
    except InputError as error:
        return columns | {header: partial(_refuse, table.name, header, str(error)) for _, header in others}
    for at, header in others:
        if table.headers.count(header) > 1:
            columns[header] = partial(_refuse, table.name, header, "two columns have this header; rename one")
        else:
            columns[header] = cache(partial(_parsed, frame, products.rows, at, table, claims.reading))
    return columns


def spare_columns(claims: Claims, height: int, *, wanted: bool) -> list[int]:
    """The positions of the ignored columns, if they are to be loaded."""
    others = [at for at, header in claims.free() if header]
    return others if wanted or len(others) * height <= FEW_CELLS else []


def readers(columns: Mapping[str, _Column], rows: pl.Series) -> dict[str, Cells]:
    """What gives each column's cells in some of its `rows`."""
    order = cache(lambda: None if rows.is_sorted() else rows.arg_sort().to_numpy().astype(np.int64))
    own = {column: partial(_cells, column, rows, order) for column in columns.values()}
    return {header: own[column] for header, column in columns.items()}


def _cells(
    column: _Column,
    all_rows: pl.Series,
    order: Callable[[], NDArray[np.int64] | None],
    rows: NDArray[np.int64],
) -> NDArray[Any]:
    cells, ranked = column(), order()
    places = all_rows.to_numpy().searchsorted(rows, sorter=ranked)
    cells = cells.gather(places if ranked is None else ranked[places])
    if cells.dtype.is_numeric() or cells.dtype == pl.Boolean:
        return cells.cast(pl.Float64).to_numpy()
    return np.array(cells.to_list(), object)


def with_columns(
    frame: pl.DataFrame, columns: Mapping[str, _Column], products: Records
) -> tuple[pl.DataFrame, Whereabouts]:
    """A slice to be stored, with those of its `columns` that it does not hold as they are."""
    names = {claim.header: name for name, claim in products.claims.items()}
    whereabouts: dict[str, str | _Column] = {}
    for header, column in columns.items():
        try:
            cells, name = column(), names.get(header, header)
        except InputError:
            whereabouts[header] = column
            continue
        is_held = name in frame and cells.equals(frame[name], check_dtypes=True)
        if products.whole.any(("is not held", header), not is_held):
            frame = frame.with_columns(cells.alias(name := f"{_WRITTEN}{len(whereabouts)}"))
        whereabouts[header] = name
    return frame, whereabouts


def stored_columns(frame: pl.DataFrame, whereabouts: Whereabouts) -> tuple[pl.DataFrame, dict[str, Cells]]:
    """The products and their `readers`, from what was stored."""
    own = {at: partial(frame.get_column, at) if isinstance(at, str) else at for at in whereabouts.values()}
    columns = {header: own[at] for header, at in whereabouts.items()}
    return frame.drop(pl.selectors.starts_with(_WRITTEN)), readers(columns, frame["row"])


def _refuse(source: str, header: str, reason: str) -> pl.Series:
    raise InputError(f"{source}, {quoted(header)}: {reason}")


def _parsed(frame: pl.DataFrame, rows: pl.Series, at: int, table: Table, reading: Reading) -> pl.Series:
    """Numbers if every filled cell is one, and otherwise text."""
    frame = rows.to_frame().join(frame.cast({"row": pl.Int64}), on="row", how="left", maintain_order="left")
    numbers, texts = (Column(frame, at, table.headers[at], Faults(table.name)) for _ in range(2))
    if texts.cells.dtype == pl.Boolean:
        return texts.cells
    if not table.whole.any(("identifiers", at), _holds_identifiers(texts.cells)):
        [parsed] = parse_numbers([(numbers, _ANY_NUMBER)], table, reading.decimal, quiet=True)
        if not table.whole.any(("text", at), numbers.refused is not None):
            return parsed.values
    return texts.spread(parse_text(texts, identifier=False, guarded=table.separator is not None))


def _holds_identifiers(cells: pl.Series) -> Sequence[str] | bool:
    if cells.dtype.is_integer():
        return bool((cells.cast(pl.Float64).abs() >= 1e15).any())
    return matching(cells, _IDENTIFIER)
