"""A table as a notebook shows it."""

from collections.abc import Mapping, Sequence
from html import escape

_MOST_ROWS = 20


def table_html(columns: Mapping[str, Sequence[object]]) -> str:
    rows = list(zip(*(column[:_MOST_ROWS] for column in columns.values()), strict=True))
    lines = ["".join(f"<th>{escape(header)}</th>" for header in columns)]
    lines += ["".join(f"<td>{escape(_text(cell))}</td>" for cell in row) for row in rows]
    if more := len(next(iter(columns.values()))) - len(rows):
        lines.append(f'<td colspan="{len(columns)}">… and {more:,} more</td>')
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _text(cell: object) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell)
