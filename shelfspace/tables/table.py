"""A table as it was found: the user's headers over cells that nobody has interpreted yet."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

import polars as pl

from shelfspace.tables.whole import Whole

#: The header is looked for in this many rows.
TOP_ROWS = 100
_SAMPLE_ROWS, _SAMPLE_CELLS, SAMPLE_BLOCKS = 5_000, 100_000, 10

Shrink: TypeAlias = Callable[[pl.LazyFrame], pl.LazyFrame]


class Load(Protocol):
    def __call__(self, positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        """The columns at `positions`, each named by its position, and `row`, the number that the user sees.

        A column that mixes text with true numbers has those numbers again under "POSITION#".
        `shrink` is applied while reading, so that a long file's text is never in memory all at once.
        """


class Slices(Protocol):
    def __call__(self, positions: Sequence[int], rows: int, whole: Whole, /) -> Iterator[pl.DataFrame]:
        """What `Load` gives, about so many `rows` at a time."""


@dataclass(frozen=True)
class Head:
    """The top of a table. Rows are numbered as the user sees them."""

    headers: Sequence[str]
    rows_above_data: int = 0
    titles: Sequence[int] = ()
    """The filled rows above the header."""
    strays: Sequence[int] = ()
    """The titles that look like data."""
    missing: bool = False
    """Whether there is no header row, so that the headers are column1, column2 and so on."""


@dataclass(frozen=True)
class Sample:
    """The text of each column: all of a short table, and blocks of rows from all over a long one."""

    columns: Sequence[Sequence[str]]
    whole: bool


@dataclass(frozen=True)
class Aside:
    """Rows that were not read."""

    reason: str
    rows: pl.Series


@dataclass(frozen=True)
class Table:
    name: str
    head: Head
    load: Load
    sample: Callable[[], Sample]
    separator: str | None = None
    """Set for text files only."""
    aside: list[Aside] = field(default_factory=list)
    slices: Slices | None = None
    """Set for the files that need not be in memory whole, with their `height`, or a little more."""
    height: int = 0
    whole: Whole = field(default_factory=Whole)

    @property
    def headers(self) -> Sequence[str]:
        return self.head.headers

    def notice(self, text: str, *, routine: bool = False) -> None:
        """A `routine` notice tells what an inspection has a place of its own for."""
        logging.getLogger("shelfspace").warning("%s: %s", self.name, text, extra={"routine": routine})

    def set_aside(self, rows: Sequence[int] | pl.Series, reason: str, notice: str | None = None) -> None:
        """The one way for a row to go unread. `reason` follows "3 rows"; an empty `notice` keeps silent."""
        if not len(rows):
            return
        self.aside.append(Aside(reason, numbers := pl.Series(rows, dtype=pl.Int64)))
        if notice is None:
            notice = f"left out {len(rows):,} row{'s' * (len(rows) > 1)} {reason} ({at_rows(numbers)})"
        if notice:
            self.notice(notice, routine=True)

    def rows_aside(self) -> pl.Series:
        return pl.concat([pl.Series(dtype=pl.Int64), *(one.rows for one in self.aside)])


def sample_rows(columns: int) -> int:
    return max(TOP_ROWS, min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(columns, 1)))


def sample_of(height: int, width: int, texts: Callable[[slice], Iterable[Iterable[str]]]) -> Sample:
    """The sample of a table whose `texts` are at hand, column by column, for any run of rows."""
    most = sample_rows(width)
    size = most // SAMPLE_BLOCKS
    starts = [block * (height - size) // (SAMPLE_BLOCKS - 1) for block in range(SAMPLE_BLOCKS)]
    columns: list[list[str]] = [[] for _ in range(width)]
    for rows in [slice(0, height)] if height <= most else [slice(at, at + size) for at in starts]:
        for column, cells in zip(columns, texts(rows), strict=True):
            column.extend(cells)
    return Sample(columns, height <= most)


def numbered(columns: Iterable[pl.Series], first: int, height: int) -> pl.DataFrame:
    if height < 1000:
        return pl.DataFrame([*columns, pl.Series("row", list(range(first, first + height)), pl.UInt32)])
    return pl.DataFrame(list(columns)).with_row_index("row", first)


def shrunk(frame: pl.DataFrame, shrink: Shrink | None) -> pl.DataFrame:
    return shrink(frame.lazy()).collect() if shrink else frame


def quoted(text: object) -> str:
    """The user's text for a message: short, on one line, and harmless in a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text)[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def listed(texts: Sequence[object] | pl.Series, most: int = 12) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(str, texts[:most])) + more


def at_rows(rows: Sequence[int] | pl.Series) -> str:
    return f"row{'s' * (len(rows) > 1)} {listed(rows, 6)}"
