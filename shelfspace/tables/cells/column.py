"""One column's cells, arranged so that each distinct irregular cell is looked at once, in Python."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

import polars as pl

from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.table import quoted

# Below this many cells a Python loop is done before Polars has planned its query.
FEW = 500

_Cell = TypeVar("_Cell")


class Column:
    """Parsers turn `cells` into as many values, and `spread` gives each row its value.

    For a categorical column, or with `repetitive`, `cells` holds each distinct cell once.
    """

    def __init__(
        self, frame: pl.DataFrame, position: int, header: str, faults: Faults, *, repetitive: bool = False
    ) -> None:
        self.header, self.position = header, position
        self.cells = self._written = frame.get_column(str(position))
        self.numbers = frame.get_column(f"{position}#", default=None)
        """The true numbers among the cells, where a spreadsheet mixes them with text."""
        self.refused: pl.Series | None = None
        self._rows = frame.get_column("row")
        self.faults = faults
        self._codes: pl.Series | None = None
        self._slots: pl.Series | None = None
        if self.cells.dtype in (pl.Categorical, pl.Enum):
            distinct = categories_in(self.cells).drop_nulls()
            used = distinct.to_physical()
            slots = pl.repeat(None, max(used.to_list(), default=0) + 1, dtype=pl.UInt32, eager=True)
            self._slots = slots.scatter(used, pl.int_range(len(used), dtype=pl.UInt32, eager=True))
            self._codes, self.cells = self.cells.to_physical(), distinct.cast(pl.String)
        elif repetitive and self.cells.dtype.is_numeric():
            self.cells = self.cells.unique().sort()
            self._codes = self.cells.search_sorted(self._written)
        elif self.cells.dtype == pl.Null:
            self.cells = self.cells.cast(pl.String)

    def spread(self, values: pl.Series) -> pl.Series:
        if self._slots is not None:
            values = values.gather(self._slots)
        return values if self._codes is None else values.gather(self._codes)

    def spread_texts(self, texts: pl.Series) -> pl.Series:
        """As a categorical column, which is most often the one that was written."""
        is_as_written = self._written.dtype == pl.Categorical() and texts.equals(self.cells)
        return self._written if is_as_written else self.spread(texts.cast(pl.Categorical))

    def refuse(self, bad: pl.Series, cause: str) -> None:
        """Note a fault in each row where `bad` is true, unless that cell has one already."""
        self.refuse_at(bad, lambda _: cause)

    def refuse_at(self, bad: pl.Series, cause: Callable[[int], str]) -> None:
        if not bad.any():
            return
        bad = bad.fill_null(False)
        if self.refused is not None:
            bad = bad & ~self.refused
        self.refused = bad if self.refused is None else bad | self.refused

        def worded(at: int) -> str:
            cell = self._written[at]
            if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
                cell = int(cell)
            return cause(at) if self._is_blank(at) else f"{quoted(cell)} {cause(at)}"

        self.faults.add(self._rows, bad, self.header, worded)

    def refuse_cells(self, causes: Mapping[_Cell, str]) -> None:
        if causes:
            bad = self.cells.is_in(
                pl.Series(list(causes), dtype=self.cells.dtype).implode(), nulls_equal=True
            )
            self.refuse_at(self.spread(bad), lambda at: causes.get(self._written[at], "is not valid"))

    def refuse_blanks(self, values: pl.Series, way_out: str = "") -> None:
        if values.null_count():
            self.refuse_at(
                values.is_null(),
                lambda at: ("the value is missing" if self._is_blank(at) else "is a missing value") + way_out,
            )

    def _is_blank(self, at: int) -> bool:
        return self._written[at] is None or not str(self._written[at]).strip()

    def refuse_type(self, wanted: str, dtype: pl.DataType) -> pl.Series:
        """Refuse every cell, for a column whose very type is wrong."""
        self.refuse(self._written.is_not_null(), f"is not {wanted}")
        return pl.repeat(None, len(self._written), dtype=dtype, eager=True)


def categories_in(cells: pl.Series) -> pl.Series:
    """As `unique` for a categorical column, but several times as fast."""
    return cells.gather(cells.to_physical().arg_unique())


def matching(cells: pl.Series, pattern: str, *, wanted: bool = True) -> list[str]:
    """The distinct cells in which `pattern` is found, or those in which it is not."""
    if cells.dtype in (pl.Categorical, pl.Enum):
        cells = categories_in(cells).cast(pl.String)
    if cells.dtype != pl.String:
        return []
    if len(cells) < FEW:
        search = re.compile(pattern).search
        distinct = dict.fromkeys(cells.to_list())
        return [cell for cell in distinct if cell is not None and bool(search(cell)) == wanted]
    found = pl.LazyFrame({"cell": cells}).filter(pl.col("cell").str.contains(pattern) == wanted)
    # Only the streaming engine shares one column's search among the cores.
    return found.collect(engine="streaming")["cell"].unique(maintain_order=True).to_list()


def patched(values: pl.Series, cells: pl.Series, patches: Mapping[_Cell, object]) -> pl.Series:
    """`values`, but with the patch wherever the cell has one."""
    if not patches:
        return values
    if len(cells) < FEW:
        pairs = zip(cells.to_list(), values.to_list(), strict=True)
        return pl.Series([patches.get(cell, value) for cell, value in pairs], dtype=values.dtype)
    old = pl.Series(list(patches), dtype=cells.dtype)
    new = pl.Series(list(patches.values()), dtype=values.dtype)
    return cells.replace_strict(old, new, default=values, return_dtype=values.dtype)


def blanks(height: int, dtype: type[pl.DataType]) -> pl.Series:
    return pl.Series(dtype=dtype).clear(height)
