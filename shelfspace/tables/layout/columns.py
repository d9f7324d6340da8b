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
from shelfspace.tables.layout.records import Records
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Table, quoted

#: Up to this many cells, the ignored columns are loaded in case a plugin asks for one.
FEW_CELLS = 100_000
#: From the numbers of some rows to their cells: floats, or objects for text.
Cells = Callable[[NDArray[np.int64]], NDArray[Any]]
_ANY_NUMBER = Field("value", "number")
#: Leading zeros, or more digits than a float holds.
_IDENTIFIER = r"^\s*(?:0[0-9]+|[0-9]{16,})\s*$"


def every_column(
    products: Records, written: Mapping[str, pl.Series], reading: Reading, *, wanted: bool
) -> dict[str, Cells]:
    """What gives each column's cells in some rows. `written` is before any change of unit or period.

    The user's header gives the column as it is written, and our name gives it as the model has it.
    """
    columns = _whole_columns(products, written, reading, wanted)
    readers = {whole: partial(_cells, whole, products.rows) for whole in columns.values()}
    return {header: readers[whole] for header, whole in columns.items()}


def _cells(whole: Callable[[], pl.Series], all_rows: pl.Series, rows: NDArray[np.int64]) -> NDArray[Any]:
    cells, places = whole(), all_rows.to_numpy().searchsorted(rows)
    if cells.dtype.is_numeric() or cells.dtype == pl.Boolean:
        return cells.gather(places).cast(pl.Float64).to_numpy()
    return np.array(cells.gather(places).to_list(), object)


def _whole_columns(
    products: Records, written: Mapping[str, pl.Series], reading: Reading, wanted: bool
) -> dict[str, Callable[[], pl.Series]]:
    claims, table = products.claims, products.claims.table
    columns: dict[str, Callable[[], pl.Series]] = {}
    for name, values in products.values.items():
        columns[name] = partial(pl.Series.clone, values)
    for name, claim in claims.items():
        if name in columns and (claim.header == name or _mixes_units(products, name)):
            columns[claim.header] = columns[name]
        else:
            columns[claim.header] = partial(pl.Series.clone, written[name])
    if not (others := [(at, header) for at, header in claims.free() if header]):
        return columns
    try:
        if not wanted and len(others) * len(products.rows) > FEW_CELLS:
            raise InputError(
                "in a table this large, it is loaded only with a constraint, cost term or plugin"
            )
        frame = table.load(sorted({*(at for at, _ in others), claims["product"].position}))
    except InputError as error:
        return columns | {header: partial(_refuse, table, header, str(error)) for _, header in others}
    for at, header in others:
        if table.headers.count(header) > 1:
            columns[header] = partial(_refuse, table, header, "two columns have this header; rename one")
        else:
            columns[header] = cache(partial(_parsed, frame, products.rows, at, table, reading))
    return columns


def _mixes_units(products: Records, name: str) -> bool:
    units = products.units.get(name)
    return isinstance(units, pl.Series) and units.drop_nulls().n_unique() > 1


def _refuse(table: Table, header: str, reason: str) -> pl.Series:
    raise InputError(f"{table.name}, {quoted(header)}: {reason}")


def _parsed(frame: pl.DataFrame, rows: pl.Series, at: int, table: Table, reading: Reading) -> pl.Series:
    """Numbers if every filled cell is one, and otherwise text."""
    frame = rows.to_frame().join(frame.cast({"row": pl.Int64}), on="row", how="left", maintain_order="left")
    numbers, texts = (Column(frame, at, table.headers[at], Faults(table.name)) for _ in range(2))
    if texts.cells.dtype == pl.Boolean:
        return texts.cells
    if not _holds_identifiers(texts.cells):
        [parsed] = parse_numbers([(numbers, _ANY_NUMBER)], table, reading.decimal, quiet=True)
        if numbers.refused is None:
            return parsed.values
    return texts.spread(parse_text(texts, identifier=False, guarded=table.separator is not None))


def _holds_identifiers(cells: pl.Series) -> Sequence[str] | bool:
    if cells.dtype.is_integer():
        return bool((cells.cast(pl.Float64).abs() >= 1e15).any())
    return matching(cells, _IDENTIFIER)
