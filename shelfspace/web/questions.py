"""A reader's need as a question on the page, with the controls that answer it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shelfspace.errors import Need
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.inspection import InspectedColumn, Inspection
from shelfspace.tables.fields import MEAN
from shelfspace.tables.headers.meanings import squash
from shelfspace.web.wording import SETTINGS, sentence

#: The flags that stand in for a column.
_COLUMN_OF = {"--width": "width", "--days-to-delivery": "days_to_delivery", "--sales": MEAN}
_HELD = {"product": "products' ids", MEAN: "products' sales"}


class Question(NamedTuple):
    text: str
    row: int | None
    #: Our name of a column to pick, and the header that seems likeliest.
    column: str | None
    likeliest: str | None
    settings: list[str]


def questions(needs: Iterable[Need], table: str = "") -> Iterator[Question]:
    for need in needs:
        if need.text.startswith("The headers of") or not need.text:
            continue
        flag, value = (*need.flags, "", "")[:2]
        name, _, header = value.partition("=") if flag == "--column" else (_COLUMN_OF.get(flag, ""), "", "")
        name, text = name.rpartition(".")[2], need.text.removeprefix(table).lstrip(":, ")
        settings = [it for it in SETTINGS if re.search(rf"{ProblemOptions.spelling(it)}\b", f"{text} {flag}")]
        text = sentence(re.sub(r"^has ([\d,]+ faults):", r"\1", text))
        if table and text.startswith(lead := f"No column {name}"):
            settings = [it for it in settings if it == name]
            rest = text.removeprefix(lead).partition(". ")[2] + " Or drop in a file of sales." * (
                name == MEAN
            )
            text = f"Which column holds the {_HELD.get(name, name.replace('_', ' '))}? {rest}".strip()
        yield Question(text, need.row, name or None, None if header == "HEADER" else header or None, settings)


def address(column: InspectedColumn, table: Inspection) -> str:
    """A header, unless it is blank or there twice."""
    alike = [other for other in table.columns if squash(other.header) == squash(column.header)]
    return column.header if squash(column.header) and len(alike) == 1 else f"column{column.number}"
