"""What an .xls or .ods workbook says and fastexcel does not: extents, error cells, zero-padded numbers."""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from shelfspace.errors import InputError

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:[0-9]+")
#: A cell that is repeated further than this is no identifier.
_MOST_REPEATS = 10_000


@dataclass
class SheetFacts:
    visible: bool = True
    cells: int = 0
    shown: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))

    def extent(self) -> int:
        """Rows times columns up to the last filled cell."""
        return self.cells

    def as_shown(self) -> dict[int, dict[int, str]]:
        """By column and row, the text of cells that would otherwise read as blank or lose their zeros."""
        return self.shown


def xls_sheets(content: bytes, name: str) -> dict[str, SheetFacts]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # xlrd meets damage with whatever error comes first.
        raise InputError(
            f"{name}: a workbook that has a password or is damaged, or no workbook; save it as plain .xlsx"
        ) from None
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
    digits = {style: len(code) for style, code in enumerate(codes) if re.fullmatch("00+", code)}
    sheets = {}
    for sheet in book.sheets():
        facts = sheets[sheet.name] = SheetFacts(not sheet.visibility, sheet.nrows * sheet.ncols)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    facts.shown[column][row] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in digits and _is_code(cell.value):
                    facts.shown[column][row] = f"{cell.value:0{digits[cell.xf_index]}.0f}"
    return sheets


def _is_code(number: float) -> bool:
    return number.is_integer() and 0 <= number < 1e15


def ods_sheets(archive: ZipFile) -> dict[str, SheetFacts]:
    sheets, hidden = {}, set()
    facts, row, width = SheetFacts(), 0, 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{_STYLE}style" and any(
            part.get(f"{_TABLE}display") == "false" for part in element
        ):
            hidden.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            rows = range(row, row := row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            if filled := _read_row(element, rows, facts):
                width = max(width, filled)
                facts.cells = row * width
            element.clear()
        elif element.tag == f"{_TABLE}table":
            facts.visible = element.get(f"{_TABLE}style-name") not in hidden
            sheets[element.attrib[f"{_TABLE}name"]] = facts
            facts, row, width = SheetFacts(), 0, 0
    return sheets


def _read_row(cells: Element, rows: range, facts: SheetFacts) -> int:
    """Note what the cells show, and return how far they reach."""
    column = filled = 0
    for cell in cells:
        columns = range(column, column := column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        text, formula = "".join(cell.itertext()).strip(), cell.get(f"{_TABLE}formula")
        kind = cell.get(f"{_OFFICE}value-type")
        if not (text or kind or formula):
            continue
        filled = column
        if formula and not (text or kind):
            text = "=" + formula.partition("=")[2]
        elif formula and _ERROR.fullmatch(text):
            text = text if text.startswith("#") else "#VALUE!"
        elif not (kind == "float" and re.fullmatch("0[0-9]+", text)):
            continue
        for at in columns if len(columns) * len(rows) <= _MOST_REPEATS else ():
            facts.shown[at].update(dict.fromkeys(rows, text))
    return filled
