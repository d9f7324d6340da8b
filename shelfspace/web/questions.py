"""A reader's need as a question on the page, with the control that answers it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shelfspace.errors import Need
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.inspection import InspectedColumn, Inspection
from shelfspace.tables.headers.meanings import squash
from shelfspace.web.wording import SETTINGS, plain

#: The flags that stand in for a column.
_COLUMN_OF = {"--width": "width", "--days-to-delivery": "days_to_delivery", "--sales": "mean_daily_sales"}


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
        text = need.text.removeprefix(table).lstrip(":, ")
        settings = [it for it in SETTINGS if re.search(rf"{ProblemOptions.spelling(it)}\b", f"{text} {flag}")]
        text = plain(text.removeprefix("has "))
        likeliest = None if header == "HEADER" else header or None
        yield Question(
            text[:1].upper() + text[1:], need.row, name.rpartition(".")[2] or None, likeliest, settings
        )


def address(column: InspectedColumn, table: Inspection) -> str:
    """A header, unless it is blank or there twice."""
    alike = [other for other in table.columns if squash(other.header) == squash(column.header)]
    return column.header if squash(column.header) and len(alike) == 1 else f"column{column.number}"
