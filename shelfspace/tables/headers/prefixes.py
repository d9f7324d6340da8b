"""Headers that carry their table's name, such as `Till[Quantity]` and `sales.store`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from shelfspace.tables.fields import Field
from shelfspace.tables.headers.meanings import LOOKALIKE, NOTHING, OWN_NAME, Meaning, meanings, says, squash
from shelfspace.tables.units import LENGTH, TIME, WEIGHT

_SUM = re.compile(r"(sum of |summe von |sum\()(.+?)\)?", re.IGNORECASE)
_BRACKETS = re.compile(r"(.*?)\[(.+)\]")
_DOT = re.compile(r"""(.*[^\W\d_]\w*["'`\]]?)(?:\.|::|!|__)["`]?([^\W\d_].*?)["`]?""")
_UNDERSCORE = re.compile(r"([^\W\d_]+)_([^\W\d_].*)")
_UNITS = {*LENGTH.spellings, *WEIGHT.spellings, *TIME.spellings, "units", "pcs"}
#: These say what they are only with their table, as in `Stores[Name]`.
_GENERIC = {"id", "code", "no", "nr", "number", "key", "name", "description"}


def split_prefixes(headers: Sequence[str]) -> list[tuple[str, str]]:
    """Each header's table, or "", and the rest. Only the whole row tells `sales.date` from `Art.Nr`."""
    filled = [header for header in headers if header]
    split = {header: found for header in filled if len(header) < 120 and (found := _split(header))}
    tables = Counter(found[1] for found in split.values())
    usual = 2 * len(split) >= len(filled) and (len(split) == len(filled) or len(tables) < len(split))
    if not usual:
        split = {header: found for header, found in split.items() if _is_plain_case(found)}
    if not split and len(filled) > 2 and (first := _UNDERSCORE.fullmatch(filled[0])):
        alike = [
            found for header in filled if (found := _UNDERSCORE.fullmatch(header)) and found[1] == first[1]
        ]
        split = {found[0]: found for found in alike} if len(alike) == len(filled) else {}
    return [(split[header][1], split[header][2]) if header in split else ("", header) for header in headers]


def _split(header: str) -> re.Match[str] | None:
    found = _SUM.fullmatch(header)
    bracketed = _BRACKETS.fullmatch(header)
    if bracketed and re.search(r"\[|^[^\]]*$", bracketed[2]) and "]." not in header:
        # A unit in brackets is no column: "Width [cm]", but "Sales[Day]".
        is_unit = bracketed[2].lower() in _UNITS and (bracketed[1].endswith(" ") or bracketed[2].islower())
        found = found or (None if is_unit else bracketed)
    return found or re.fullmatch(r"(.*\]\.)\[(.+)\]", header) or _DOT.fullmatch(header)


def _is_plain_case(found: re.Match[str]) -> bool:
    return found.re is _SUM or (found.re is _BRACKETS and not found[1].endswith(" "))


def row_meanings(headers: Sequence[str], fields: tuple[Field, ...]) -> list[tuple[Meaning, ...]]:
    """All that each header of a row could be."""
    split = split_prefixes(headers)
    tables = Counter(table for table, _ in split)
    return [
        _prefixed(header, table, bare, fields, 2 * tables[table] > len(headers))
        if bare != header
        else meanings(header, fields)
        for header, (table, bare) in zip(headers, split, strict=True)
    ]


def _prefixed(
    header: str, table: str, bare: str, fields: tuple[Field, ...], main: bool
) -> tuple[Meaning, ...]:
    """`main` says that the table is the file's own, and not one that was joined to it."""
    whole = meanings(header, fields)
    if squash(bare) in _GENERIC:
        singular = re.sub(
            "^(?:dim|tbl)|s$", "", re.sub("ies$", "y", squash(table.rstrip(".").split(".")[-1]))
        )
        whole = min(whole, meanings(f"{singular} {bare}", fields), key=_rank)
        if _rank(whole) < LOOKALIKE:
            return whole
    named = {one.field for one in whole}
    own = tuple(
        one if main or one.field in named else replace(one, order=one.order + 1000)
        for one in meanings(bare, fields)
        if main or not says(header, one.field.unless)
    )
    return whole if _rank(whole) == OWN_NAME or _rank(whole) < _rank(own) else own


def _rank(found: Sequence[Meaning]) -> int:
    return min((one.rank for one in found), default=NOTHING)
