"""Finding the header among a file's first rows, below any titles. A row of data is never one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from shelfspace.tables.cells.dates import looks_like_date
from shelfspace.tables.cells.values import figure
from shelfspace.tables.fields import ANY_KIND, ESSENTIAL, FIELDS
from shelfspace.tables.headers.meanings import LOOKALIKE, squash
from shelfspace.tables.headers.prefixes import row_meanings
from shelfspace.tables.headers.stacked import stacked
from shelfspace.tables.headers.wishes import wishes
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Head
from shelfspace.tables.units import LENGTH, WEIGHT

_NO_UNIT = re.compile(r"[(\[]?(?:[-–—=: ]*|pcs|pieces|units|each|facings|eur|usd|[€$£])[)\]]?", re.IGNORECASE)
_COLUMNS_SEEN, _ROWS_SEEN = 200, 9


@dataclass(frozen=True)
class HeaderRow:
    head: Head
    names: frozenset[str] = frozenset()
    """Which of our columns it seems to have."""
    score: float = 0


def find_header(rows: Sequence[Sequence[str]], kind: str, reading: Reading) -> HeaderRow:
    """The row that names most of our columns, or else the first that is about as full as any."""
    if not rows:
        return HeaderRow(Head([]))
    if kind == ANY_KIND:
        found = [find_header(rows, one, reading) for one in sorted(FIELDS, key="sales".__ne__)]
        return max(found, key=lambda header: header.score)
    wished = {squash(header): wish.field.name for wish in wishes(reading, kind) for header in wish.headers}
    stacks = stacked(rows, reading.sales_period) if kind == "sales" else {}
    filled = [sum(map(bool, stacks[at][1] if at in stacks else row)) for at, row in enumerate(rows)]
    full = [at for at, count in enumerate(filled) if count and count >= 0.6 * max(filled)] or [0]
    body = _Body([rows[at] for at in full])
    at, best = full[0], (0.0, frozenset[str]())
    for index, row in enumerate(rows):
        row = stacks[index][1] if index in stacks else row
        names = _names(row, kind)
        if (names or wished) and body.has(row, bool(names)):
            continue
        names |= {wished[key] for key in map(squash, row if wished else ()) if key and key in wished}
        # A title or a "Store:, 12" line may name a column too, but it is shorter than the table.
        score = (len(names) + len(names & ESSENTIAL[kind])) * (0.5 + filled[index] / max(*filled, 1))
        if score > best[0] or (index in stacks and stacks[index][0] <= at < index):
            at, best = index, (score, frozenset(names))
        if names >= ESSENTIAL[kind] and 2 * filled[index] > max(filled) and index + 1 not in stacks:
            break
    is_title = bool(body.dated) and 2 * filled[at] < max(filled) and at < full[0]
    if (is_title or not best[0]) and body.has(rows[full[0]], False):
        headers = [f"column{number + 1}" for number in range(max(map(len, rows)))]
        head = Head(headers, full[0], _titles(rows[: full[0]]), missing=True)
        return HeaderRow(head, score=0.5 * len(body.dated))
    first, headers = stacks.get(at, (at, list(rows[at])))
    titles = _titles(rows[:first])
    strays = [row for row in titles if row - 1 in full and body.is_sale(rows[row - 1])]
    if at + 1 < len(rows) and _holds_units(rows[at + 1], rows[at + 2 : at + 2 + _ROWS_SEEN]):
        at += 1
        pairs = zip_longest(headers, map(_unit, rows[at]), fillvalue="")
        headers = [f"{name} ({unit})" if name and unit else name for name, unit in pairs]
    return HeaderRow(Head(headers, at + 1, titles, strays), best[1], best[0])


class _Body:
    """What most rows look like."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        seen = [row[:_COLUMNS_SEEN] for row in rows[:: 1 + len(rows) // _ROWS_SEEN]]
        self._columns = list(zip_longest(*seen, fillvalue="")) if len(rows) > 1 else []

    @cached_property
    def dated(self) -> list[int]:
        return self._holding(looks_like_date)

    @cached_property
    def numeric(self) -> list[int]:
        return self._holding(lambda cell: figure(cell) is not None)

    def _holding(self, test: Callable[[str], bool]) -> list[int]:
        return [at for at, cells in enumerate(self._columns) if 2 * sum(map(test, cells)) > len(cells)]

    def has(self, row: Sequence[str], names_columns: bool) -> bool:
        """Whether the row is data: it has a date among dates or, failing those, numbers among numbers."""
        if names_columns and not any(map(looks_like_date, row[:_COLUMNS_SEEN])):
            return False
        if self.dated:
            return all(looks_like_date(cell) for cell in _cells(row, self.dated) or [""])
        return not names_columns and all(
            figure(cell) is not None for cell in _cells(row, self.numeric) or [""]
        )

    def is_sale(self, row: Sequence[str]) -> bool:
        figures = [figure(cell) for cell in _cells(row, self.numeric)]
        is_label = any(cell.endswith(":") for cell in row)
        return (
            self.has(row, True) and not is_label and len(figures) == len(self.numeric) and None not in figures
        )


def _cells(row: Sequence[str], positions: Sequence[int]) -> list[str]:
    return [row[at] for at in positions if at < len(row) and row[at]]


def _titles(rows: Sequence[Sequence[str]]) -> list[int]:
    return [at + 1 for at, row in enumerate(rows) if any(row) and not (row and row[0].lower()[:4] == "sep=")]


def _names(row: Sequence[str], kind: str) -> set[str]:
    cells = [cell for cell in row[:_COLUMNS_SEEN] if cell]
    found = (one for meant in row_meanings(cells, FIELDS[kind]) for one in meant)
    names = {one.field.name for one in found if one.rank < LOOKALIKE and one.field.holds != "date part"}
    if kind == "sales" and sum(map(looks_like_date, cells)) >= max(2, len(cells) / 3):
        names |= {"date", "units"}
    return names


def _unit(cell: str) -> str:
    word = cell.strip("()[] ").lower()
    known = word in LENGTH.spellings or word in WEIGHT.spellings or word in ("days", "weeks", "hours", "%")
    return word if known or "/" in word.strip("n/a") or word.startswith("per ") else ""


def _holds_units(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    if any(letter.isdigit() for cell in row for letter in cell):
        return False
    units = [at for at, cell in enumerate(row) if _unit(cell)]
    # A product called "Salt/pepper" has no numbers below it.
    if units and not any(cell[:1].isdigit() for later in below for cell in _cells(later, units)):
        return False
    others = [cell for cell in row if not (_unit(cell) or _NO_UNIT.fullmatch(cell))]
    return any(row) and (not others or len(others) < len(units))
