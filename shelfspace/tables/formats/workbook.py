"""Workbooks (.xlsx, .xls and .ods): choosing the sheet, and reading its cells."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from xml.etree.ElementTree import ParseError

import fastexcel
import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables import limits
from shelfspace.tables.fields import ESSENTIAL
from shelfspace.tables.formats.other_books import SheetFacts, ods_sheets, xls_sheets
from shelfspace.tables.formats.sheet_xml import SheetXml, xlsx_sheets
from shelfspace.tables.headers.header_row import HeaderRow, find_header
from shelfspace.tables.options import Reading
from shelfspace.tables.table import (
    TOP_ROWS,
    Sample,
    Shrink,
    Table,
    listed,
    numbered,
    quoted,
    sample_of,
    shrunk,
)

_TITLES = {
    "products": "product|item|article|assort",
    "shelves": "shel[fv]|fixture",
    "sales": "sales|histor",
    "present": "present|current|plan",
    "promotions": "promo|campaign",
}


_Facts = SheetXml | SheetFacts


def workbook_table(content: bytes, name: str, kind: str, reading: Reading) -> Table:
    with _refusing_damage(name):
        parts = _parts(content, name)
        titles = _titles({title: part.visible for title, part in parts.items()}, name, kind, reading)
        for title in parts:
            # Of the older formats, every sheet is unpacked as the workbook opens.
            if title in titles or isinstance(parts[title], SheetFacts):
                _check_extent(parts[title], title, name)
        book = fastexcel.read_excel(content)
        sheets = [_Sheet.read(book, title, parts[title], kind, reading) for title in titles]
    sheet = _choose(sheets, name, kind)
    label = f"{name}, sheet {quoted(sheet.title)}" if len(parts) > 1 else name
    table = Table(label, sheet.header.head, sheet.load, cache(sheet.sample))
    if len(sheets) > 1:
        table.notice(f"read as the {kind}; --sheet chooses another")
    return table


def sheet_titles(content: bytes, name: str) -> list[str]:
    """The sheets that are visible and not empty."""
    with _refusing_damage(name):
        return [title for title, part in _parts(content, name).items() if part.visible and part.extent()]


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        fastexcel.FastExcelError,
        ParseError,
        KeyError,
        RuntimeError,
        ValueError,
    ):
        raise InputError(f"{name}: the workbook is damaged or cut short; save it again") from None


def _parts(content: bytes, name: str) -> Mapping[str, _Facts]:
    if not content.startswith(b"PK"):
        return xls_sheets(content, name)
    archive = zipfile.ZipFile(BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_unpacked(name, len(content), unpacked, limits.WORKBOOK_BYTES)
    if "xl/workbook.xml" in archive.namelist():
        return xlsx_sheets(archive)
    if "content.xml" in archive.namelist():
        return ods_sheets(archive)
    raise InputError(f"{name}: a zip archive that is no workbook; unpack it, or save it as .xlsx")


def _check_extent(facts: _Facts, title: str, name: str) -> None:
    if facts.extent() > limits.WORKBOOK_CELLS:
        raise InputError(
            f"{name}, sheet {quoted(title)}: too large: it spans over {limits.WORKBOOK_CELLS:,} cells, "
            "which is the limit; delete stray cells far from the table, or save it as CSV"
        )


def _titles(visible: Mapping[str, bool], name: str, kind: str, reading: Reading) -> list[str]:
    wanted = reading.sheet.get(kind) if isinstance(reading.sheet, Mapping) else reading.sheet
    if wanted is None:
        return [title for title in visible if visible[title]]
    found = [title for title in visible if title.strip().casefold() == str(wanted).strip().casefold()]
    # A plain --sheet is for the products, and for the other workbooks only if they have it too.
    if not found and (kind == "products" or isinstance(reading.sheet, Mapping) or len(visible) > 1):
        raise InputError(
            f"{name}: no sheet {quoted(wanted)}; --sheet {kind}=NAME chooses from "
            + listed([quoted(title) for title in visible])
        )
    return found or list(visible)


def _choose(sheets: list["_Sheet"], name: str, kind: str) -> "_Sheet":
    filled = [sheet for sheet in sheets if any(sheet.header.head.headers)]
    if not filled:
        raise InputError(f"{name}: the sheet is empty")
    if len(filled) == 1:
        return filled[0]
    found = {sheet.title: len(sheet.header.names & ESSENTIAL[kind]) for sheet in filled}
    fitting = [sheet for sheet in filled if found[sheet.title] == max(found.values())]
    if kind == "shelves":
        fitting = [sheet for sheet in fitting if not sheet.lists_products] or fitting
    if len(fitting) > 1:
        titled = [
            sheet for sheet in fitting if re.search(_TITLES.get(kind, kind), sheet.title, re.IGNORECASE)
        ]
        if len(titled) != 1:
            raise InputError(
                f"{name}: the {kind} could be on sheet {listed([quoted(sheet.title) for sheet in fitting])}; "
                f"choose with --sheet NAME, or --sheet {kind}=NAME"
            )
        return titled[0]
    return fitting[0]


@dataclass(frozen=True)
class _Sheet:
    book: fastexcel.ExcelReader
    title: str
    texts: list[pl.Series]
    header: HeaderRow
    lists_products: bool

    @classmethod
    def read(
        cls, book: fastexcel.ExcelReader, title: str, facts: _Facts, kind: str, reading: Reading
    ) -> "_Sheet":
        sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
        texts = sheet.to_polars().get_columns()
        shown = facts.as_shown()
        for at, column in enumerate(sheet.selected_columns):
            cells = {row: text for row, text in shown[column.absolute_index].items() if row < len(texts[at])}
            if cells:
                texts[at] = texts[at].scatter(list(cells), list(cells.values()))
        tops = ([(cell or "").strip() for cell in column.head(TOP_ROWS)] for column in texts)
        top = [list(row) for row in zip(*tops, strict=True)]
        products = kind == "shelves" and "product" in find_header(top, "products", reading).names
        return cls(book, title, texts, find_header(top, kind, reading), products)

    def sample(self) -> Sample:
        rows = pl.DataFrame(self.texts).slice(self.header.head.rows_above_data)
        rows = rows.filter(pl.any_horizontal(pl.all().is_not_null()))
        return sample_of(
            *rows.shape, lambda some: ([(cell or "").strip() for cell in one] for one in rows[some])
        )

    def load(self, positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        above = self.header.head.rows_above_data
        # As text a number keeps nine decimals only. As a float, text that looks like a number is one too.
        # As a boolean, only true numbers and booleans have a value, which tells the two apart.
        floats, typed = (
            self.book.load_sheet(self.title, header_row=None, skip_rows=0, dtypes=dtype).to_polars()[above:]
            for dtype in ("float", "boolean")
        )
        columns = []
        for at in positions:
            texts = self.texts[at].slice(above)
            # A leading zero here comes from the cell's format, and belongs to the identifier.
            is_number = typed[:, at].is_not_null() & texts.str.contains(r"^(?:-|[1-9]|0$|0\.)")
            numbers = floats[:, at].set(~is_number.fill_null(False), None)
            if numbers.null_count() == texts.null_count():
                columns.append(numbers.alias(str(at)))
            else:
                columns.append(texts.alias(str(at)))
                if numbers.null_count() < len(numbers):
                    columns.append(numbers.alias(f"{at}#"))
        return shrunk(numbered(columns, above + 1, len(columns[0])), shrink)
