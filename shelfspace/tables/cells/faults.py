"""Gathering all that is wrong with a table's rows, to report it at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from shelfspace.errors import Incomplete, Need

SHOWN = 50


@dataclass
class Faults:
    name: str
    _lines: list[Need] = field(default_factory=list)
    _count: int = 0
    flags: tuple[str, ...] = ()
    """The flags that would mend some of them."""

    def add(self, rows: pl.Series, bad: pl.Series, header: str, cause: Callable[[int], str]) -> None:
        """Note a fault wherever `bad` is true. `cause` words it, given the position in `rows`."""
        if not bad.any():
            return
        positions = bad.arg_true()
        self._count += len(positions)
        for at in positions.head(SHOWN).to_list():
            # A flag's value is read as a table of one cell, which has no place to name.
            place = self.name if self.name.startswith("--") else f"{self.name}, row {rows[at]}, {header}"
            self._lines.append(Need(f"{place}: {cause(at)}", row=rows[at]))

    def needs(self) -> list[Need]:
        lines = sorted(self._lines, key=lambda fault: fault.row or 0)[:SHOWN]
        if self._count > len(lines):
            lines.append(Need(f"... and {self._count - len(lines):,} more"))
        if self._count > 1:
            lines.insert(0, Need(f"{self.name} has {self._count:,} faults:"))
        return [line._replace(flags=self.flags) for line in lines[:1]] + lines[1:]

    def check(self) -> None:
        if self._count:
            raise Incomplete(*self.needs())
