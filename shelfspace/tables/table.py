"""A table as it was found: the user's headers over cells that nobody has interpreted yet."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import polars as pl

SAMPLE_ROWS = 100

Shrink: TypeAlias = Callable[[pl.LazyFrame], pl.LazyFrame]


class Load(Protocol):
    def __call__(self, positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        """The columns at `positions`, each named by its position, and `row`, the number that the user sees.

        A column that mixes text with true numbers has those numbers again under "POSITION#".
        `shrink` is applied while reading, so that a long file's text is never in memory all at once.
        """


@dataclass(frozen=True)
class Table:
    name: str
    headers: Sequence[str]
    load: Load
    sample: Callable[[], Sequence[Sequence[str]]]
    """The first rows, as text."""
    separator: str | None = None
    """Set for text files only."""

    def sampled(self) -> list[list[str]]:
        """The filled cells at the top of each column."""
        rows = self.sample()
        return [[row[at] for row in rows if at < len(row) and row[at]] for at in range(len(self.headers))]

    def notice(self, text: str) -> None:
        logging.getLogger("shelfspace").warning("%s: %s", self.name, text)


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


def listed(texts: Sequence[object], most: int = 12) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(str, texts[:most])) + more
