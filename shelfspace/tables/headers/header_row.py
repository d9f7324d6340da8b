"""Finding the header among a file's first rows, below any titles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from shelfspace.tables.cells.dates import looks_like_date
from shelfspace.tables.fields import ESSENTIAL, FIELDS
from shelfspace.tables.headers.claims import wishes
from shelfspace.tables.headers.meanings import LOOKALIKE, meanings, squash
from shelfspace.tables.options import Reading
from shelfspace.tables.units import LENGTH, WEIGHT

_NO_UNIT = re.compile(r"[(\[]?(?:[-–—=: ]*|pcs|pieces|units|each|facings|eur|usd|[€$£])[)\]]?", re.IGNORECASE)


@dataclass(frozen=True)
class HeaderRow:
    headers: list[str]
    rows_above_data: int
    names: frozenset[str]
    """Which of our columns it seems to have."""
    score: float


def find_header(rows: Sequence[Sequence[str]], kind: str, reading: Reading) -> HeaderRow:
    """The row that names most of our columns, or else the first that is about as full as any."""
    wished = {squash(header): wish.field.name for wish in wishes(reading, kind) for header in wish.headers}
    filled = [sum(map(bool, row)) for row in rows]
    at = next((at for at, count in enumerate(filled) if count and count >= 0.6 * max(filled)), 0)
    best: tuple[float, frozenset[str]] = (0, frozenset())
    for index, row in enumerate(rows):
        names = _names(row, kind, wished)
        # A title or a "Store:, 12" line may name a column too, but it is shorter than the table.
        score = (len(names) + len(names & ESSENTIAL[kind])) * (0.5 + filled[index] / max(*filled, 1))
        if score > best[0]:
            at, best = index, (score, names)
        if names >= ESSENTIAL[kind] and 2 * filled[index] > max(filled):
            break
    headers = list(rows[at]) if rows else []
    if at + 1 < len(rows) and _holds_units(rows[at + 1]):
        at += 1
        pairs = zip_longest(headers, map(_unit, rows[at]), fillvalue="")
        headers = [f"{name} ({unit})" if name and unit else name for name, unit in pairs]
    return HeaderRow(headers, at + 1, best[1], best[0])


def _names(row: Sequence[str], kind: str, wished: dict[str, str]) -> frozenset[str]:
    cells = [cell for cell in row[:200] if cell]
    names = {
        found.field.name for cell in cells for found in meanings(cell, FIELDS[kind]) if found.rank < LOOKALIKE
    }
    if wished:
        names.update(wished[key] for key in map(squash, cells) if key in wished)
    if kind == "sales" and sum(map(looks_like_date, cells)) >= max(2, len(cells) / 3):
        names |= {"date", "units"}
    return frozenset(names)


def _unit(cell: str) -> str:
    word = cell.strip("()[] ").lower()
    known = word in LENGTH.spellings or word in WEIGHT.spellings or word in ("days", "weeks", "hours", "%")
    return word if known or "/" in word.strip("n/a") or word.startswith("per ") else ""


def _holds_units(row: Sequence[str]) -> bool:
    if any(letter.isdigit() for cell in row for letter in cell):
        return False
    others = [cell for cell in row if not (_unit(cell) or _NO_UNIT.fullmatch(cell))]
    return any(row) and (not others or len(others) < sum(bool(_unit(cell)) for cell in row))
