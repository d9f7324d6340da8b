"""Which of the planner's tables is the products, which the shelves, and so on."""

from functools import lru_cache
from typing import Any, NamedTuple

from shelfspace.options.files import TABLES, FileOptions
from shelfspace.reading.inspecting import outline
from shelfspace.reading.inspection import Inspection
from shelfspace.tables import Reading
from shelfspace.web.setup import Setup

#: A file, and a sheet if it is a workbook.
Address = tuple[str, str | None]


class Roles(NamedTuple):
    found: dict[Address, Inspection]
    used: dict[str, Address]


@lru_cache(maxsize=64)
def _outline(file: str, stamp: int, encoding: str | None) -> list[Inspection]:
    return outline(file, Reading(encoding=encoding))


def roles(setup: Setup) -> Roles:
    """For each kind the latest word counts: the planner's choice, or the guess for a new file."""
    found = {
        (file, table.sheet): table
        for file, stamp in setup.files.items()
        for table in _outline(file, stamp, setup.options.get("encoding"))
    }
    words = {at: (setup.files[at[0]], table.kind) for at, table in found.items()}
    for file, sheet, kind, stamp in setup.choices:
        sheets = [at for at in found if at[0] == file]
        named = [at for at in sheets if sheet and (at[1] or "").casefold() == sheet.casefold()]
        words[(named or [at for at in sheets if found[at].kind == kind] or sheets)[0]] = stamp, kind
    used: dict[str, Address] = {}
    for at in sorted(words, key=lambda at: -words[at][0]):
        if kind := words[at][1]:
            used.setdefault(kind, at)
    return Roles(found, {kind: used[kind] for kind in TABLES if kind in used})


def keywords(setup: Setup, used: dict[str, Address]) -> dict[str, Any]:
    """Those of `read_problems`, with the products among them."""
    given: dict[str, Any] = {**setup.options, **{kind: file for kind, (file, _) in used.items()}}
    if sheets := {kind: sheet for kind, (_, sheet) in used.items() if sheet}:
        given["sheet"] = sheets
    given["columns"] = {
        name: headers
        for name, headers in given.get("columns", {}).items()
        if name.rpartition(".")[0] in ("", *used)
    }
    if "shelves" not in used and (rows := setup.shelves):
        given["shelves"] = {
            "shelf": [row.shelf or str(number) for number, row in enumerate(rows, start=1)],
            "level": list(range(len(rows), 0, -1)),
        } | {
            size: [getattr(row, size) or None for row in rows]
            for size in ("width", "height", "depth")
            if size == "width" or any(getattr(row, size) for row in rows)
        }
    return given


def reading_of(given: dict[str, Any]) -> Reading:
    return Reading(**{name: given[name] for name in FileOptions.flags() if name in given})
