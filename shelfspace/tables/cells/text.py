"""Identifiers, names and yes-or-no cells."""

import re
import unicodedata

import polars as pl

from shelfspace.tables.cells.column import Column, blanks, matching, patched
from shelfspace.tables.writing import FORMULA

_IRREGULAR = r"""^[ '=#]| $|^$|[^ -~]|^[0-9][.,]?[0-9]*[eE]\+?[0-9]+$"""
_EXPONENT = re.compile(r"([1-9])(?:[.,]([0-9]+)[eE]\+?|[eE]\+)([0-9]{1,2})")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?]|#+)")
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\0\u200b\ufeff\u200e\u200f")
_LOST_DIGITS = "has lost digits by being stored as a number; export the column again as text"
FLAGS = {
    **dict.fromkeys(("1", "true", "t", "yes", "y", "x", "ja", "j", "wahr", "oui", "vrai", "si", "sí"), True),
    **dict.fromkeys(("0", "false", "f", "no", "n", "nein", "falsch", "non", "faux", "nej", "nee"), False),
}


def parse_text(column: Column, *, identifier: bool, guarded: bool) -> pl.Series:
    """One text for each of `column.cells`. `guarded` text may carry our apostrophe before a formula sign."""
    cells = column.cells
    if cells.dtype.is_float():
        return _from_floats(column, cells, identifier)
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Duration):
        return column.refuse_type("text", pl.String())
    if cells.dtype != pl.String:
        return cells.cast(pl.String)
    patches = {cell: _tidy(cell, guarded) for cell in matching(cells, _IRREGULAR)}
    causes = {}
    for cell, text in patches.items() if identifier else ():
        if text and (number := _EXPONENT.fullmatch(text)):
            digits = number[1] + (number[2] or "")
            if len(digits) == int(number[3]) + 1 <= 15:
                patches[cell] = digits
            elif int(number[3]) >= len(digits):
                causes[cell] = _LOST_DIGITS
        elif text and _SPREADSHEET_ERROR.fullmatch(text):
            causes[cell] = "is a spreadsheet error; mend the formula"
    column.refuse_cells(causes)
    texts = patched(cells, cells, {cell: text for cell, text in patches.items() if text != cell})
    if column.numbers is None:
        return texts
    return _from_floats(column, column.numbers, identifier).zip_with(column.numbers.is_not_null(), texts)


def _tidy(cell: str, guarded: bool = False) -> str | None:
    text = unicodedata.normalize("NFC", cell).translate(_INVISIBLE).strip()
    if guarded and text.startswith("'") and re.match(FORMULA, text):
        return text[1:].strip() or None
    # Exports write ="007" to make a spreadsheet keep the zeros.
    if guarded and (kept := re.fullmatch(r'="([^"]*)"', text)):
        return kept[1].strip() or None
    return text or None


def _from_floats(column: Column, numbers: pl.Series, identifier: bool) -> pl.Series:
    numbers = numbers.fill_nan(None)
    if identifier:
        # A spreadsheet keeps 15 digits of a number, and a float32 keeps 7.
        lost = numbers.abs() >= (2**24 if numbers.dtype == pl.Float32 else 1e15)
        column.refuse(column.spread(lost), _LOST_DIGITS)
    return numbers.cast(pl.String).str.strip_suffix(".0")


def parse_flags(column: Column) -> pl.Series:
    if column.cells.dtype == pl.Boolean:
        return column.cells
    if column.cells.dtype.is_nested():
        return column.refuse_type("yes or no", pl.Boolean())
    cells = column.cells
    words = {cell: str(cell).strip().casefold().removesuffix(".0") for cell in cells.drop_nulls().unique()}
    column.refuse_cells(
        {cell: "is not yes or no" for cell, word in words.items() if word and word not in FLAGS}
    )
    return patched(blanks(len(cells), pl.Boolean), cells, {cell: FLAGS.get(words[cell]) for cell in words})
