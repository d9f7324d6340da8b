"""Dates that take several header rows: years above months or weeks, and months above days."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from shelfspace.tables.cells.dates import looks_like_date, month_number, readings
from shelfspace.tables.headers.meanings import says

_YEAR = re.compile(r"(?:19|20|21)[0-9]{2}")
#: A row of quarters may lie between the years and the months.
_REACH = 2
_SEARCHED = 20


def stacked(rows: Sequence[Sequence[str]], period: str | None) -> dict[int, tuple[int, list[str]]]:
    """For each row that rows above it complete: the first of them, and the row with whole dates."""
    found: dict[int, tuple[int, list[str]]] = {}
    for above, row in enumerate(rows[:_SEARCHED]):
        first, upper = found.get(above, (above, list(row)))
        if not (spans := _spans(upper)):
            continue
        for at in range(above + 1, min(above + 1 + _REACH, len(rows))):
            if joined := _joined(upper, spans, rows[at], period):
                found[at] = first, joined
                break
    return found


def _spans(row: Sequence[str]) -> list[str]:
    """The year or month over each column. A merged cell has its text in its first column only."""
    if not any(map(_is_span, row[:8])):
        return []
    spans = [""]
    for cell in row:
        spans.append(spans[-1] if not cell else cell if _is_span(cell) else "")
    return spans[1:]


def _is_span(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell) or month_number(cell) or readings(cell)[1] == "month")


def _joined(upper: Sequence[str], spans: list[str], lower: Sequence[str], period: str | None) -> list[str]:
    weeks = period == "week" or any(
        says(cell, "^(?:week|wk|kw|woche)(?: no| number)?$") for cell in lower[:8]
    )
    joined, days, used = [], [], []
    for at, (top, cell) in enumerate(zip_longest(upper, lower, fillvalue="")):
        span = spans[min(at, len(spans) - 1)]
        text = f"{span} {'W' * (weeks and cell.isdigit())}{cell}"
        if span and cell and looks_like_date(text):
            joined.append(text)
            days.append(min(readings(text)[0].values()))
            used.append((span, cell))
        elif month_number(cell) or (span and cell and _is_no_label(cell, at, spans)):
            return []
        else:
            joined.append(cell or ("" if span else top))
    steps = [(later - earlier).days for earlier, later in pairwise(days)]
    in_order = all(0 < step < 370 for step in steps) or all(-370 < step < 0 for step in steps)
    # Small numbers under headers that are all different are sales.
    are_sales = len(dict(used)) == len(used) and all(cell.isdigit() and len(cell) < 4 for _, cell in used)
    return joined if steps and in_order and not are_sales else []


def _is_no_label(cell: str, at: int, spans: list[str]) -> bool:
    """Whether a cell under a year should have been a date. A year in the corner is over the labels too."""
    return cell[:1].isdigit() or not (spans[0] or says(cell, "total|sum|gesamt") or at >= len(spans) - 1)
