"""The user's names, in letters that every reader of LP and MPS files accepts."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence


def plain_names(names: Sequence[str], kind: str, longest: int) -> list[str]:
    """Where names clash, or no letter is left, the position follows a dot, which no other name has."""
    cleaned = [_cleaned(name)[:longest] for name in names]
    uses = Counter(name.lower() for name in cleaned)
    return [
        name if name and uses[name.lower()] == 1 else f"{name or kind}.{position}"
        for position, name in enumerate(cleaned, 1)
    ]


def _cleaned(name: str) -> str:
    letters = map(_unaccented, unicodedata.normalize("NFKD", name.replace("ß", "ss")))
    return "_".join(re.findall("[A-Za-z0-9]+", "".join(letters)))


def _unaccented(letter: str) -> str:
    """Unicode parts no accent from ø, ł or æ, but names them after their plain letters."""
    if unicodedata.combining(letter):
        return ""
    if latin := re.fullmatch(
        r"LATIN (\w+) \w+ (?:DOTLESS )?(\w\w?)(?: WITH .*)?", unicodedata.name(letter, "")
    ):
        return latin[2].lower() if latin[1] == "SMALL" else latin[2]
    return letter
