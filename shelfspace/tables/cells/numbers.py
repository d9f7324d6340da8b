"""Columns of numbers. Whether `1,234` has a decimal comma is settled by the whole table, not the cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from shelfspace.tables.cells.column import Column, blanks, matching, patched
from shelfspace.tables.cells.spelling import Spelt, spelt
from shelfspace.tables.fields import Field
from shelfspace.tables.table import Table, quoted
from shelfspace.tables.units import TIME

# Digits around one mark that cannot be a thousands separator.
_DECIMAL = r"-?(?:[0-9]+[{0}](?:[0-9]{{1,2}}|[0-9]{{4,}})|(?:0|[0-9]{{4,}})[{0}][0-9]+)"
_SIMPLE = rf"^(?:-?[0-9]+|{_DECIMAL.format('.,')})$"
_MARKS = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Numbers:
    """One value for each row, as it was written."""

    values: pl.Series
    units: pl.Series | None = None
    """The unit that each cell states, if any does."""


@dataclass
class _Draft:
    values: pl.Series
    irregular: dict[str, Spelt | str | None] = field(default_factory=dict)
    marks: set[str] = field(default_factory=set)
    """The decimal marks that some cell proves."""


def parse_numbers(
    columns: Sequence[tuple[Column, Field]], table: Table, decimal: str | None, *, quiet: bool = False
) -> list[Numbers]:
    casts = [_cast(column, field) for column, field in columns]
    pairs = zip(columns, casts, strict=True)
    whole, asked = table.whole, tuple((column.position, field.name) for column, field in columns)
    is_odd = any(cast.null_count() > column.cells.null_count() for (column, _), cast in pairs)
    if not whole.any(("odd numbers", asked), is_odd) and table.separator in (",", None) and decimal != ",":
        return [Numbers(column.spread(cast)) for (column, _), cast in zip(columns, casts, strict=True)]
    drafts = [_draft(column, field, cast) for (column, field), cast in zip(columns, casts, strict=True)]
    for at, draft in enumerate(drafts):
        draft.marks = whole.union(("marks", asked, at), draft.marks)
    marks = set().union(*(draft.marks for draft in drafts))
    own = [next((cell for cell, one in draft.irregular.items() if _ambiguous(one)), None) for draft in drafts]
    doubtful = [
        cell for cells in zip(*whole.gathered(("doubts", asked), own), strict=True) for cell in cells if cell
    ]
    if (doubtful or any(own)) and not marks and not decimal:
        marks = _marks_in_other_columns(table)
    if doubtful and decimal and len(marks) == 1 and decimal not in marks:
        table.notice(f"its numbers have a decimal {_MARKS[min(marks)]}, so --decimal is not applied to it")
    unproven = doubtful and not (marks or decimal or quiet)
    if unproven and table.separator in ("\t", "|") and "." in doubtful[0]:
        table.notice(
            f"read {quoted(doubtful[0])} with a decimal point; if it is thousands, add --decimal comma"
        )
    numbers = []
    for (column, _), draft in zip(columns, drafts, strict=True):
        proofs = (marks, {decimal} if decimal else set(), draft.marks)
        mark = next((min(proof) for proof in proofs if len(proof) == 1), None)
        numbers.append(_settle(column, draft, mark, table.separator != ";" and "," not in draft.marks))
    return numbers


def _cast(column: Column, field: Field) -> pl.Series:
    cells = column.cells
    if cells.dtype in (pl.Float32, pl.Decimal):
        return cells.cast(pl.String).cast(pl.Float64)
    if cells.dtype == pl.Duration and field.measure is TIME:
        return cells.dt.total_milliseconds() / 86_400_000
    if cells.dtype == pl.String or cells.dtype.is_numeric():
        return cells.cast(pl.Float64, strict=False)
    return column.refuse_type("a number", pl.Float64())


def _draft(column: Column, field: Field, cast: pl.Series) -> _Draft:
    cells = column.cells
    if cells.dtype != pl.String:
        return _Draft(cast)
    if column.numbers is not None:
        cells = column.cells = cells.set(column.numbers.is_not_null(), None)
    irregular = {
        cell: spelt(cell, field.measure, money=field.name == "value")
        for cell in matching(cells, _SIMPLE, wanted=False)
    }
    marks = {mark for mark in _MARKS if cells.str.contains(f"^{_DECIMAL.format(mark)}$").any()}
    if "," in marks:
        cast = cells.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    marks.update(
        min(one.values) for one in irregular.values() if isinstance(one, Spelt) and len(one.values) == 1
    )
    return _Draft(cast, irregular, marks)


def _ambiguous(one: Spelt | str | None) -> bool:
    return isinstance(one, Spelt) and one.ambiguous


def _marks_in_other_columns(table: Table) -> set[str]:
    """A price of 1,99 shows the table's decimal mark, even though prices are not read."""
    cells = {cell for column in table.sample().columns for cell in column}
    return {mark for mark in _MARKS if any(re.fullmatch(_DECIMAL.format(mark), cell) for cell in cells)}


def _settle(column: Column, draft: _Draft, mark: str | None, point_is_usual: bool) -> Numbers:
    values: dict[str, float | None] = dict.fromkeys(draft.irregular)
    units, causes = {}, {}
    for cell, one in draft.irregular.items():
        if isinstance(one, str):
            causes[cell] = one
        elif one and one.ambiguous and not mark and not (point_is_usual and "," not in cell):
            column.faults.flags = ("--decimal", "MARK")
            causes[cell] = (
                f"is ambiguous: {one.values['.']:g} with a decimal point, {one.values[',']:g} with a decimal "
                "comma; say which with --decimal point or --decimal comma"
            )
        elif one:
            values[cell] = one.values[mark or "."] if one.ambiguous else min(one.values.values())
            if one.unit:
                units[cell] = one.unit
    column.refuse_cells(causes)
    cells = column.cells
    numbers = patched(draft.values, cells, values)
    if column.numbers is not None:
        numbers = column.numbers.zip_with(column.numbers.is_not_null(), numbers)
    stated = column.spread(patched(blanks(len(cells), pl.String), cells, units)) if units else None
    return Numbers(column.spread(numbers), stated)


def check_range(column: Column, field: Field, values: pl.Series) -> None:
    """Refuse the values that `field` cannot have."""
    total, least, most = values.sum(), values.min(), values.max()
    if not isinstance(least, float) or not isinstance(most, float):
        return
    # The sum is NaN if any value is.
    if not (total == total and field.least <= least and most <= field.most and (least or not field.positive)):
        column.refuse(~values.is_finite(), "is not a finite number")
        if field.least >= 0:
            column.refuse(
                values < 0, f"is negative; it must be {'above 0' if field.positive else '0 or more'}"
            )
        if field.positive:
            column.refuse(values == 0, "is zero; it must be above 0")
        column.refuse(values > field.most, f"is too large; the limit is {field.most:g}")
        column.refuse(values < field.least, f"is too small; the limit is {field.least:g}")
    if field.holds == "count":
        whole = values.cast(pl.Int64, strict=False).cast(pl.Float64)
        if not whole.equals(values):
            column.refuse(whole != values, "is not a whole number")
