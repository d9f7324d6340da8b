"""What a sheet's XML says and fastexcel does not: its extent, error cells, and zero-padded numbers."""

import html
import posixpath
import re
from collections import defaultdict
from functools import cached_property
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile


def xlsx_sheets(archive: ZipFile) -> dict[str, "SheetXml"]:
    """The worksheets by title. Chart sheets hold no table."""
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }
    parts = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link_id = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link_id in paths:
            visible = sheet.get("state", "visible") == "visible"
            parts[sheet.attrib["name"]] = SheetXml(archive, paths[link_id], visible)
    return parts


class SheetXml:
    """Searched with patterns, because an XML parser would take longer than reading the cells does."""

    def __init__(self, archive: ZipFile, path: str, visible: bool) -> None:
        self._archive, self._path, self.visible = archive, path, visible

    @cached_property
    def _xml(self) -> bytes:
        return self._archive.read(self._path)

    def extent(self) -> int:
        """Rows times columns up to the last filled cell, all of which fastexcel holds in memory."""
        last_value = max(self._xml.rfind(b"</v>"), self._xml.rfind(b"</is>"))
        if last_value < 0 and b":v>" not in self._xml and b":is>" not in self._xml:
            return 0
        row = re.compile(rb'<row [^>]*?\br="(\d+)"').match(
            self._xml, self._xml.rfind(b"<row ", 0, last_value)
        )
        far = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', self._xml))
        return (int(row[1]) if row else 1) * max((_column(letters) + 1 for letters in far), default=26)

    def as_shown(self) -> dict[int, dict[int, str]]:
        """By column and row, the text of cells that would otherwise read as blank or lose their zeros."""
        shown: dict[int, dict[int, str]] = defaultdict(dict)

        def cells(attribute: bytes, body: bytes) -> list[tuple[bytes, ...]]:
            return re.findall(
                rb'<c (?=[^>]*?\br="([A-Z]+)(\d+)")' + attribute + rb"[^>/]*>" + body, self._xml
            )

        value = rb"(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v>"
        if b't="e"' in self._xml:
            for letters, row, error in cells(rb'[^>]*?\bt="e"', value):
                shown[_column(letters)][int(row) - 1] = error.decode()
        if b"</f>" in self._xml:
            uncalculated = rb"<f[^>]*>([^<]+)</f>(?:<v ?/>|<v></v>)?</c>"
            for letters, row, formula in cells(rb'(?![^>]*\bt="str")', uncalculated):
                shown[_column(letters)][int(row) - 1] = "=" + html.unescape(formula.decode())
        for style, digits in self._padding_styles().items():
            for letters, row, number in cells(rb'(?![^>]*\bt="[^n])[^>]*?\bs="%d"' % style, value):
                if number.isdigit():
                    shown[_column(letters)][int(row) - 1] = number.decode().zfill(digits)
        return shown

    def _padding_styles(self) -> dict[int, int]:
        """The styles with a format such as 0000000000000, and how many digits each shows."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = fromstring(self._archive.read("xl/styles.xml"))
        digits = {
            style.get("numFmtId"): len(code)
            for style in styles.iterfind("{*}numFmts/{*}numFmt")
            if re.fullmatch("00+", code := style.get("formatCode", ""))
        }
        formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {index: digits[key] for index, key in enumerate(formats) if key in digits}


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
