"""Figures, tables and JSON as text."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from textwrap import fill

FORMAT_VERSION = 1
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def json_text(fields: Mapping[str, object]) -> str:
    """A versioned JSON document, with null in place of NaN and infinity."""
    return json.dumps(finite({"format_version": FORMAT_VERSION, **fields}), indent=2, default=str)


def finite(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def printable(text: str) -> str:
    """Users' text without the characters that would steer a terminal or break a line."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def paragraph(text: str) -> str:
    return fill(printable(text), 110, break_long_words=False, break_on_hyphens=False)


def figure(value: float | None, style: str = ".4g") -> str:
    return "-" if value is None or not math.isfinite(value) else format(value, style)


def text_table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """Aligned columns that never cut a cell: the first `left` hold text, the rest figures."""
    from rich.cells import cell_len

    lines = [["-" if cell is None else printable(str(cell)) for cell in row] for row in (headers, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < left else padding + cell

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(line)).rstrip() for line in lines)
