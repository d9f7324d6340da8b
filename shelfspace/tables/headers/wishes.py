"""The `--column` flags: those that the user gave, and those that we suggest."""

import re
from dataclasses import dataclass

from shelfspace.errors import InputError, command_line, unknown_name
from shelfspace.tables.fields import FIELDS, Field
from shelfspace.tables.headers.meanings import LAST_RESORT, LOOKALIKE, Meaning, meanings
from shelfspace.tables.options import Reading


@dataclass(frozen=True)
class Wish:
    """One `--column NAME=HEADER`. An empty header says that the table has no such column."""

    name: str
    meaning: Meaning
    headers: tuple[str, ...]

    @property
    def field(self) -> Field:
        return self.meaning.field


def wishes(reading: Reading, kind: str) -> list[Wish]:
    """The `--column` flags that can apply to this kind of table, those aimed at it first."""
    found = []
    for name, headers in sorted(reading.columns.items(), key=lambda pair: "." not in pair[0]):
        aim, _, bare = name.rpartition(".")
        if aim and aim not in FIELDS:
            raise InputError(f"--column {name}: {unknown_name('table', aim, FIELDS)}")
        kinds = [aim] if aim else list(FIELDS)
        meant = [(one.rank, table, one) for table in kinds for one in meanings(bare, FIELDS[table])]
        best = min((rank for rank, _, _ in meant), default=LOOKALIKE)
        if best >= LAST_RESORT:
            known = {field.name for table in kinds for field in FIELDS[table]}
            raise InputError(f"--column {name}: {unknown_name('column', bare, known)}")
        given = tuple(map(str, headers if isinstance(headers, list | tuple) else [headers]))
        found += [Wish(name, one, given) for rank, table, one in meant if (rank, table) == (best, kind)]
    return found


def flag_words(name: str, header: str) -> tuple[str, str]:
    """A header is matched without its spacing, so a line break in it need not be typed."""
    return "--column", f"{name}={''.join(letter if letter.isprintable() else ' ' for letter in header)}"


def flag(name: str, header: str) -> str:
    """The `--column` flag as it is typed in a shell."""
    words = flag_words(name, header)
    header = words[1].partition("=")[2]
    if re.fullmatch(r"\w*", header):
        return " ".join(words)
    # Between double quotes, only these characters mean anything to a shell.
    return command_line(words) if re.search(r'["$`\\!%]', header) else f'--column {name}="{header}"'
