"""Measuring, cutting and wrapping text without a font at hand.

A label is drawn at exactly the length estimated here, so it keeps to its place in any font.
"""

import re
import unicodedata

FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif"
SIZE, LINE = 12, 14
# Control characters, those that reorder the text after them, and those that XML forbids.
_UNFIT = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
#: A number keeps its unit, as in "500 g".
_WORD = re.compile(r"\S*\d [^\W\d]{1,2}(?!\S)|\S+")
_EMS = {
    character: em
    for em, characters in (
        (0.23, "ijl'|"),
        (0.28, " !,./:;I[\\]ft"),
        (0.34, '"()*-`r{}'),
        (0.5, "Jcksvxyz"),
        (0.85, "%Mm"),
        (0.72, "&w"),
        (1.0, "@W…"),
    )
    for character in characters
}


def clean(text: object) -> str:
    return _UNFIT.sub(" ", str(text))


def length(text: str) -> float:
    return SIZE * sum(map(_em, text))


def _em(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    plain = unicodedata.normalize("NFD", character)[0]
    return _EMS.get(plain, 0.7 if plain.isupper() else 0.56)


def shortened(text: str, room: float, *, keeps_end: bool = True) -> str:
    """Cut out the middle, as a name's end often holds the size that tells it from its neighbour."""
    if length(text) <= room:
        return text
    for kept in range(min(len(text), int(room)), 0, -1):
        tail = kept // 3 if keeps_end and kept >= 12 else 0
        if length(cut := f"{text[: kept - tail].rstrip()}…{text[len(text) - tail :].lstrip()}") <= room:
            return cut
    return "…"


def wrapped(text: str, room: float) -> list[str]:
    """Lines that break at spaces only, so that a long word can exceed the room."""
    lines: list[str] = []
    for word in _WORD.findall(text):
        if lines and length(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def paragraph(text: str, room: float) -> list[str]:
    return [shortened(line, room) for line in wrapped(clean(text), room)]
