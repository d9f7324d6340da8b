"""Rows that are not data: titles, blank rows, repeated headers, footers and totals.

"Total" is also a cereal, so that label alone never drops a product.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables.cells.column import Column, matching
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.numbers import parse_numbers
from shelfspace.tables.fields import Field
from shelfspace.tables.table import Table, at_rows, listed

_WORDS = (
    "totals?|sub-? ?totals?|grand total|total general|total général|sum|summe|gesamt|gesamtsumme|insgesamt|"
    "gesamtergebnis|zwischensumme|totaal|totale|totalt|summa|i alt|yhteensä|razem|suma|celkem|итого|всего|"
    "合计|合計|总计|합계"
)
LABEL = rf"(?i)^[\s*=-]*(?:{_WORDS})[\s*:=-]*$"
_MENTION = rf"(?i)^[\s*=-]*(?:{_WORDS})\b|\b(?:{_WORDS})[\s*:=-]*$"
_FOOTER = (
    r"(?i)^\s*(?:```|[-=_*]{3}|# |(?:generated|exported|printed|created) (?:on|by|at|from|[0-9])|"
    r"(?:source|notes?|generated|exported|printed):|page [0-9]|end of |\(?[0-9]+ (?:rows|records))"
)
# A file with more odd rows than this is broken, and the checks of its cells will say so.
_MOST_SUSPECTS = 200_000
_CHEAP_CELLS = 2_000_000


@dataclass(frozen=True)
class Roles:
    """What the columns of a table are for, by position."""

    key: int | None
    """The column that every row of data fills: the product, the shelf or the date."""
    figures: Sequence[int]
    names: Sequence[int] = ()
    dated: bool = False


def data_rows(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """The rows of data. Every other row is set aside with its reason."""
    if table.head.strays:
        raise InputError(
            f"{table.name}, {at_rows(table.head.strays)}: there is data above the header, which is in row "
            f"{table.head.rows_above_data}; move the header to the top"
        )
    table.set_aside(table.head.titles, "above the table")
    columns = [column for column in frame.get_columns() if column.name.isdigit()]
    blank = frame["row"].clear()
    if all(column.null_count() for column in columns):
        filled = frame.select(
            pl.any_horizontal(pl.col(one.name).is_not_null() for one in columns)
        ).to_series()
        blank, frame = frame["row"].filter(~filled), frame.filter(filled)
    keys = [column.name for column in columns] if roles.key is None else [str(roles.key)]
    suspects = _suspects(frame, keys, table)
    filler = {at: kind for at, cells in suspects.items() if (kind := _filler(cells, table))}
    rows_of = {
        kind: [frame["row"][at] for at in filler if filler[at] == kind]
        for kind in ("blank", "header", "note")
    }
    if len(blank) or rows_of["blank"]:
        blank = blank.append(pl.Series(rows_of["blank"], dtype=blank.dtype)).sort()
        _set_blanks_aside(blank, table, len(columns), frame.height)
    table.set_aside(rows_of["header"], "with the header again")
    table.set_aside(rows_of["note"], "with a note", f"left out the note in row {listed(rows_of['note'])}")
    skipped = set(filler)
    last = next((at for at in reversed(range(frame.height)) if at not in skipped), None)
    if last is None:
        return frame.clear()
    suspects = {at: cells for at, cells in suspects.items() if at not in skipped} | _filled(frame, [last])
    totals = _totals(frame, table, roles, suspects, last)
    rows = [frame["row"][at] for at in totals]
    table.set_aside(rows, "with totals", f"dropped the totals row {listed(rows)}")
    dropped = sorted([*filler, *totals])
    if not dropped:
        return frame
    if dropped[0] == frame.height - len(dropped):
        return frame.head(dropped[0])
    return frame.filter(pl.repeat(True, frame.height, eager=True).scatter(dropped, False))


def _set_blanks_aside(rows: pl.Series, table: Table, loaded: int, height: int) -> None:
    """A row with nothing at all in it needs no notice, but only the columns that are not read show that."""
    width = len(table.headers)
    others = rows.clear() if loaded == width else rows
    if len(others) and height * width <= _CHEAP_CELLS:
        cells = table.load(range(width)).filter(pl.col("row").is_in(rows.implode()))
        others = cells["row"].filter(
            [bool(found) for found in _filled(cells, list(range(cells.height))).values()]
        )
    table.set_aside(rows.filter(~rows.is_in(others.implode())), "with nothing in them", "")
    table.set_aside(others, "with nothing in the columns that are read")


def _suspects(frame: pl.DataFrame, keys: list[str], table: Table) -> dict[int, dict[int, object]]:
    found: set[int] = set()
    for key in keys:
        cells, header = frame[key], table.headers[int(key)]
        heading = "".join(letter if letter.isalnum() else "." for letter in header)
        # The flag (?i) may stand at the start only.
        pattern = "(?i)" + "|".join([r"^\s*$", f"^{heading}$", _MENTION[4:], _FOOTER[4:]])
        if odd := matching(cells, pattern):
            found.update(cells.is_in(odd).arg_true().tail(_MOST_SUSPECTS))
        if cells.null_count():
            found.update(cells.is_null().arg_true().tail(_MOST_SUSPECTS))
    return _filled(frame, sorted(found))


def _filled(frame: pl.DataFrame, positions: list[int]) -> dict[int, dict[int, object]]:
    """The cells that are not blank in these rows, by column."""
    names = frame.columns
    rows = [frame.row(at) for at in positions] if len(positions) < 20 else frame[positions].rows()
    return {
        at: {
            int(name): cell
            for name, cell in zip(names, row, strict=True)
            if name.isdigit() and cell is not None and str(cell).strip()
        }
        for at, row in zip(positions, rows, strict=True)
    }


def _filler(cells: Mapping[int, object], table: Table) -> str | None:
    if len(cells) == 1 and re.search(_FOOTER, str(*cells.values())):
        return "note"
    if len(cells) == 1 and len(table.headers) > 1:
        return None
    if all(str(cell).strip().lstrip("\ufeff") == table.headers[at] for at, cell in cells.items()):
        return "header" if cells else "blank"
    return None


def _totals(
    frame: pl.DataFrame, table: Table, roles: Roles, suspects: dict[int, dict[int, object]], last: int
) -> list[int]:
    totals: list[int] = []
    sums = _Sums(frame, table, roles.figures)
    for at, cells in sorted(suspects.items()):
        labels = {
            column for column, cell in cells.items() if isinstance(cell, str) and re.search(_MENTION, cell)
        }
        keyless = roles.key is not None and roles.key not in cells
        if not (keyless or roles.key in labels):
            labels -= set(roles.names)
        if not labels:
            is_total = keyless and at == last and sums.reached(at, totals)
        elif (keyless and labels - set(roles.names)) or (roles.dated and roles.key in labels):
            is_total = True
        else:
            bare = [text.lower() for column in labels if re.search(LABEL, text := str(cells[column]).strip())]
            gaps = any(
                column not in cells and frame[str(column)].null_count() == 1 for column in roles.figures
            )
            sure = bool(bare) and ((at == last and gaps) or bare[0].startswith(("sub", "grand", "total:")))
            is_total = sure or ((bool(bare) or gaps or at == last) and sums.reached(at, totals))
            if bare and at == last and roles.key in labels and not is_total:
                table.notice(
                    f"row {frame['row'][at]} is kept, because its figures are no total of the others"
                )
        if is_total:
            totals.append(at)
    return totals


class _Sums:
    def __init__(self, frame: pl.DataFrame, table: Table, figures: Sequence[int]) -> None:
        self._frame, self._table, self._figures = frame, table, figures[:20]
        self._values: list[pl.Series] = []

    def reached(self, at: int, totals: list[int]) -> bool:
        """Whether half of a row's figures are sums: of all rows above, or of those since the last total."""
        if not self._values:
            figure = Field("figure", "number")
            columns = [(Column(self._frame, column, "", Faults("")), figure) for column in self._figures]
            self._values = [one.values for one in parse_numbers(columns, self._table, None, quiet=True)]
        filled = [values for values in self._values if values[at]]
        start = totals[-1] + 1 if totals else 0
        agreeing = 0
        for values in filled:
            block = float(values.slice(start, at - start).sum())
            whole = float(values.head(at).sum()) - float(values.gather(totals).sum() if totals else 0)
            agreeing += any(math.isclose(values[at], total, rel_tol=0.005) for total in (block, whole))
        # Below a single row, any figure that two products share would look like a sum.
        return bool(filled) and agreeing >= (len(filled) / 2 if at > 1 else len(filled))
