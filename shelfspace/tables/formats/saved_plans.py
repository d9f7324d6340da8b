"""The plans that shelfspace saves as JSON, as a page or as a drawing, as tables again."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from typing import NamedTuple

from shelfspace.errors import InputError
from shelfspace.tables.formats.frames import memory_table
from shelfspace.tables.table import Table

_COLUMNS = ("store", "category", "product", "shelf", "facings")
_FORMAT_VERSION = 1


class SavedPlan(NamedTuple):
    table: Table
    is_drawing: bool


def saved_plan(source: object) -> SavedPlan | None:
    """None for anything else, which is then read as a table."""
    if not isinstance(source, str | os.PathLike) or not (path := Path(source).expanduser()).is_file():
        return None
    try:
        with path.open("rb") as file:
            head = file.read(200)
        encoding = json.detect_encoding(head)
        start = re.match(r"\s*(\{|<(?:!doctype|html|svg|\?xml))", head.decode(encoding, "ignore").lower())
        text = path.read_bytes().decode(encoding) if start else ""
    except (OSError, UnicodeDecodeError):
        return None
    if not start:
        return None
    name, is_drawing = os.fspath(source), start[1] != "{"
    if not (rows := list(_drawn_rows(text, name) if is_drawing else _json_rows(text, name))):
        raise InputError(f"{name}: it holds no plan with any facing; give a plan that solve -o wrote")
    columns = dict(zip(_COLUMNS, zip(*rows, strict=True), strict=True))
    return SavedPlan(replace(memory_table(columns, "present"), name=name), is_drawing)


def _json_rows(text: str, name: str) -> Iterator[tuple[object, ...]]:
    try:
        document = json.loads(text)
        if document["format_version"] > _FORMAT_VERSION:
            raise InputError(f"{name}: a later shelfspace wrote it; upgrade, or give the plan as a table")
        for result in document["results"]:
            for row in result["allocation"]:
                yield result["store"], result["category"], row["product"], row["shelf"], row["facings"]
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{name}: the JSON is damaged or cut short: {error}") from None
    except (KeyError, TypeError):
        raise InputError(f"{name}: this JSON is not a plan; give one that solve -o wrote") from None


def _drawn_rows(text: str, name: str) -> list[tuple[object, ...]]:
    if not re.search(r"</(?:html|svg)>\s*$" if text.lstrip()[:2] != "<!" else r"</html>\s*$", text[-200:]):
        raise InputError(f"{name}: the file is cut short; copy or save it again")
    drawing = _Drawing()
    drawing.feed(text)
    return drawing.rows


class _Drawing(HTMLParser):
    """A problem's title comes before its shelves, and a shelf before its products."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[object, ...]] = []
        self._title: list[str] = []
        self._shelf: str | None = None
        self._in_title = self._after_title = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        self._in_title = tag == "h1" or (tag == "text" and given.get("font-size") == "18")
        if self._in_title and not self._after_title:  # A long title has several lines.
            self._title = []
        self._after_title = self._in_title
        self._shelf = given.get("data-shelf", self._shelf)
        if "data-product" in given:
            title = " ".join(self._title)
            self.rows.append((None, title, given["data-product"], self._shelf, given.get("data-facings")))

    def handle_endtag(self, tag: str) -> None:
        self._in_title = False

    def handle_data(self, data: str) -> None:
        if self._in_title:
            self._title.append(data)
