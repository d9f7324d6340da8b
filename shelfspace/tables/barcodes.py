"""Joining barcodes across files after a spreadsheet has stripped their leading zeros."""

from collections import defaultdict
from collections.abc import Iterable


def match_barcodes(ids: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Map each of the distinct `ids` that is not in `known` to the known id that has the same digits.

    Only leading zeros, a leading apostrophe and a float's `.0` may differ. A pair is made only
    where neither side has a second candidate, so `7` joins neither `07` nor `007` if both are known.
    """
    ours, theirs = _by_digits(ids), _by_digits(known)
    return {
        min(spellings): min(theirs[digits])
        for digits, spellings in ours.items()
        if len(spellings) == 1 and len(theirs.get(digits, ())) == 1 and spellings != theirs[digits]
    }


def _by_digits(ids: Iterable[str]) -> dict[str, set[str]]:
    spellings = defaultdict(set)
    for text in ids:
        digits = text.removeprefix("'").removesuffix(".0")
        if digits.isascii() and digits.isdigit():
            spellings[digits.lstrip("0")].add(text)
    return spellings
