"""Checking that every `--column` found its header in one of the tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from shelfspace.errors import InputError
from shelfspace.tables.fields import FIELDS
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.wishes import wishes
from shelfspace.tables.options import Reading
from shelfspace.tables.table import listed, quoted


@dataclass(frozen=True)
class Heading:
    """What a table that was read has to offer to `--column`."""

    name: str
    headers: Sequence[str]
    granted: Collection[tuple[str, str]]
    missing: bool = False
    ignored: Collection[str] = ()

    @classmethod
    def of(cls, claims: Claims) -> "Heading":
        table, ignored = claims.table, {header for _, header in claims.free()}
        return cls(table.name, table.headers, claims.granted, table.head.missing, ignored)


def check_columns(reading: Reading, headings: Sequence[Heading], unread: Sequence[str] = ()) -> None:
    """Refuse a `--column` that no table has, unless one of the `unread` kinds of table still could."""
    if not reading.columns:
        return
    settled = {pair for heading in headings for pair in heading.granted}
    settled |= {
        (wish.name, text) for kind in unread for wish in wishes(reading, kind) for text in wish.headers
    }
    headers = [header for heading in headings for header in heading.headers if header]
    for wish in (wish for kind in FIELDS for wish in wishes(reading, kind)):
        for text in wish.headers:
            if text and (wish.name, text) not in settled:
                near = get_close_matches(text, headers, n=1)
                hint = (
                    f"did you mean {quoted(near[0])}?" if near else f"the headers are {listed(headers, 30)}"
                )
                for heading in (heading for heading in headings if heading.missing):
                    hint = f"{heading.name} has no header row, so its columns are {listed(heading.headers)}"
                if text in headers:
                    hint = f"the table with that header has no column {wish.name}"
                names = " or ".join(heading.name for heading in headings)
                raise InputError(f"--column {wish.name}={text} matches nothing in {names}: {hint}")
