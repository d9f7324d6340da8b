"""Rows that are not data: titles, blank rows, repeated headers, footers and totals.

"Total" is also a cereal, so that label alone never drops a product.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
_MOST_SUMMED = 20


@dataclass(frozen=True)
class Roles:
    """What the columns of a table are for, by position."""

    key: int | None
    """The column that every row of data fills: the product, the shelf or the date."""
    figures: Sequence[int]
    names: Sequence[int] = ()
    dated: bool = False


@dataclass(frozen=True)
class _Slice:
    frame: pl.DataFrame
    #: How many rows came before.
    above: int
    #: By position: the cells of the rows that may be totals, and the rows that are no data in any case.
    suspects: dict[int, dict[int, object]]
    filler: set[int]


def data_rows(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """The rows of data. Every other row is set aside with its reason."""
    return [*data_slices([frame], table, roles), frame.clear()][0]


def data_slices(frames: Iterable[pl.DataFrame], table: Table, roles: Roles) -> Iterator[pl.DataFrame]:
    """The same for a table in slices, of which those without data are left out."""
    blank, rows_of = pl.Series(dtype=pl.UInt32), dict[str, list[int]](blank=[], header=[], note=[])
    totals, held, loaded, height = _Totals(table, roles), None, 0, 0
    for frame in frames:
        if table.head.strays:
            raise InputError(
                f"{table.name}, {at_rows(table.head.strays)}: there is data above the header, which is in "
                f"row {table.head.rows_above_data}; move the header to the top"
            )
        columns = [column for column in frame.get_columns() if column.name.isdigit()]
        if all(column.null_count() for column in columns):
            filled = frame.select(pl.any_horizontal(pl.col(one.name).is_not_null() for one in columns))
            blank.append(frame["row"].filter(~filled.to_series()).cast(blank.dtype))
            frame = frame.filter(filled.to_series())
        keys = [column.name for column in columns] if roles.key is None else [str(roles.key)]
        suspects = _suspects(frame, keys, table)
        filler = {at: kind for at, cells in suspects.items() if (kind := _filler(cells, table))}
        for at, kind in filler.items():
            rows_of[kind].append(frame["row"][at])
        totals.count_blanks(frame)
        if len(filler) < frame.height:
            if held and (data := totals.without(held, is_last=False)).height:
                yield data
            held = _Slice(frame, height, {at: suspects[at] for at in suspects.keys() - filler}, set(filler))
        loaded, height = len(columns), height + frame.height
    table.set_aside(table.head.titles, "above the table")
    if len(blank) or rows_of["blank"]:
        blank = blank.append(pl.Series(rows_of["blank"], dtype=blank.dtype)).sort()
        _set_blanks_aside(blank, table, loaded, height)
    table.set_aside(rows_of["header"], "with the header again")
    table.set_aside(rows_of["note"], "with a note", f"left out the note in row {listed(rows_of['note'])}")
    if held:
        data = totals.without(held, is_last=True)
        table.set_aside(totals.rows, "with totals", f"dropped the totals row {listed(totals.rows)}")
        if data.height:
            yield data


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


class _Totals:
    """Finds the rows of totals, slice by slice."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self._table, self._roles, self.rows = table, roles, list[int]()
        self._blanks = dict.fromkeys(roles.figures, 0)
        #: For each figure, its sum in earlier slices: since the last total, and in all.
        self._carried = [(0.0, 0.0)] * len(roles.figures[:_MOST_SUMMED])
        self._values: list[pl.Series] | None = None

    def count_blanks(self, frame: pl.DataFrame) -> None:
        for column in self._blanks:
            self._blanks[column] += frame[str(column)].null_count()
            self._table.whole.tell(("blanks", column), range(min(self._blanks[column], 2)))

    def without(self, part: _Slice, *, is_last: bool) -> pl.DataFrame:
        frame, suspects, last, self._values = part.frame, part.suspects, None, None
        if is_last:
            last = next(at for at in reversed(range(frame.height)) if at not in part.filler)
            suspects = suspects | _filled(frame, [last])
        totals: list[int] = []
        for at, cells in sorted(suspects.items()):
            if self._is_total(part, at, cells, totals, is_last=at == last):
                totals.append(at)
        if self._table.whole.any("sums", self._values is not None) and not is_last:
            self._carried = self._sums(frame, frame.height, totals)
        self.rows += [frame["row"][at] for at in totals]
        if not (dropped := sorted([*part.filler, *totals])):
            return frame
        if dropped[0] == frame.height - len(dropped):
            return frame.head(dropped[0])
        return frame.filter(pl.repeat(True, frame.height, eager=True).scatter(dropped, False))

    def _is_total(
        self, part: _Slice, at: int, cells: dict[int, object], totals: list[int], *, is_last: bool
    ) -> bool:
        roles, table = self._roles, self._table
        labels = {
            column for column, cell in cells.items() if isinstance(cell, str) and re.search(_MENTION, cell)
        }
        keyless = roles.key is not None and roles.key not in cells
        if not (keyless or roles.key in labels):
            labels -= set(roles.names)
        if not labels:
            return keyless and is_last and self._reached(part, at, totals)
        if (keyless and labels - set(roles.names)) or (roles.dated and roles.key in labels):
            return True
        bare = [text.lower() for column in labels if re.search(LABEL, text := str(cells[column]).strip())]
        gaps = any(
            len(table.whole.union(("blanks", column), range(min(self._blanks[column], 2)))) == 1
            for column in roles.figures
            if column not in cells
        )
        sure = bool(bare) and ((is_last and gaps) or bare[0].startswith(("sub", "grand", "total:")))
        is_total = sure or ((bool(bare) or gaps or is_last) and self._reached(part, at, totals))
        if bare and is_last and roles.key in labels and not is_total:
            row = part.frame["row"][at]
            table.notice(f"row {row} is kept, because its figures are no total of the others")
        return is_total

    def _reached(self, part: _Slice, at: int, totals: list[int]) -> bool:
        """Whether half of a row's figures are sums: of all rows above, or of those since the last total."""
        pairs = zip(self._figures(part.frame), self._sums(part.frame, at, totals), strict=True)
        agreeing = [
            any(math.isclose(values[at], total, rel_tol=0.005) for total in sums)
            for values, sums in pairs
            if values[at]
        ]
        # Below a single row, any figure that two products share would look like a sum.
        return bool(agreeing) and sum(agreeing) >= len(agreeing) / (2 if part.above + at > 1 else 1)

    def _sums(self, frame: pl.DataFrame, at: int, totals: list[int]) -> list[tuple[float, float]]:
        start = totals[-1] + 1 if totals else 0
        return [
            (
                float(values.slice(start, at - start).sum()) + (0 if totals else since),
                float(values.head(at).sum()) - float(values.gather(totals).sum() if totals else 0) + in_all,
            )
            for values, (since, in_all) in zip(self._figures(frame), self._carried, strict=True)
        ]

    def _figures(self, frame: pl.DataFrame) -> list[pl.Series]:
        if self._values is None:
            figure, positions = Field("figure", "number"), self._roles.figures[:_MOST_SUMMED]
            columns = [(Column(frame, at, "", Faults("")), figure) for at in positions]
            self._values = [one.values for one in parse_numbers(columns, self._table, None, quiet=True)]
        return self._values
