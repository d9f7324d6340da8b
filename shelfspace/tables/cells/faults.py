"""Gathering all that is wrong with a table's rows, to report it at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from shelfspace.errors import InputError

SHOWN = 50


@dataclass
class Faults:
    name: str
    _lines: list[tuple[int, str]] = field(default_factory=list)
    _count: int = 0

    def add(self, rows: pl.Series, bad: pl.Series, header: str, cause: Callable[[int], str]) -> None:
        """Note a fault wherever `bad` is true. `cause` words it, given the position in `rows`."""
        if not bad.any():
            return
        positions = bad.arg_true()
        self._count += len(positions)
        for at in positions.head(SHOWN).to_list():
            # A flag's value is read as a table of one cell, which has no place to name.
            place = self.name if self.name.startswith("--") else f"{self.name}, row {rows[at]}, {header}"
            self._lines.append((rows[at], f"{place}: {cause(at)}"))

    def check(self) -> None:
        if not self._count:
            return
        lines = [line for _, line in sorted(self._lines, key=lambda fault: fault[0])[:SHOWN]]
        if self._count > len(lines):
            lines.append(f"... and {self._count - len(lines):,} more")
        if self._count > 1:
            lines.insert(0, f"{self.name} has {self._count:,} faults:")
        raise InputError("\n".join(lines))
