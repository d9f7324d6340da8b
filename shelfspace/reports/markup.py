"""Tables as Markdown and LaTeX, in which users' text stays text."""

import re
import unicodedata
from collections.abc import Sequence

from shelfspace.reports.text import printable

Rows = Sequence[Sequence[str]]
_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    # After the end of a row, these two would be its arguments.
    "[": "{[}",
    "*": "{*}",
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "µ": r"$\mu$", "×": r"$\times$"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", printable(text)).replace("&", "&amp;").replace("<", "&lt;")


def markdown_table(headers: Sequence[str], rows: Rows) -> str:
    """The first column is text, and the rest are figures."""
    lines = [[markdown_text(cell) for cell in row] for row in (headers, *rows)]
    lines.insert(1, ["---", *["--:"] * (len(headers) - 1)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def latex_text(text: str) -> str:
    """In ASCII, so that it compiles under any engine and with no package."""
    return "".join(
        map(_latex_character, unicodedata.normalize("NFC", re.sub("-(?=-)", "-\0", printable(text))))
    )


def _latex_character(character: str) -> str:
    if character == "\0":  # Between two hyphens, which would join into a dash.
        return "{}"
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"


def latex_table(headers: Sequence[str], rows: Rows) -> str:
    """A `tabular`, to put in a `table` of the paper's own."""
    head, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in (headers, *rows))
    start = rf"\begin{{tabular}}{{l{'r' * (len(headers) - 1)}}}"
    return "\n".join([start, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])
