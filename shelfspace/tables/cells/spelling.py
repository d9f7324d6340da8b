"""The ways in which one number can be written."""

import re
import unicodedata
from dataclasses import dataclass

from shelfspace.tables.units import Measure

BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "na", "n.a.", "null", "none", "\\n"})

_CURRENCY = r"[$€£¥₹]|eur|usd|gbp|chf|sek|nok|dkk|kr"
_PIECES = re.compile(r"pcs?|pieces?|units?|ea|each|stk|kpl|facings?")
_CELL = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<currency>{_CURRENCY}) ?)?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*)(?P<exponent>e[-+]?[0-9]+)?(?P<minus>-?) ?(?P<unit>.*)"
)
_WITH_MARK = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+{indian})"
        rf"(?:[{mark}]([0-9]*))?"
    )
    for mark, group, indian in ((".", ",", ",[0-9]{3}"), (",", ".", "(?!)"))
}


@dataclass(frozen=True)
class Spelt:
    """A cell's value under each decimal mark that makes sense of it, and the unit that it states."""

    values: dict[str, float]
    unit: str | None = None

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def spelt(cell: str, measure: Measure | None, *, money: bool = False) -> Spelt | str | None:
    """Read one cell. None is a blank, and a string says why the cell is no number."""
    text = unicodedata.normalize("NFKC", cell.replace("″", '"')).replace("−", "-").replace("’", "'")
    text = " ".join(text.lower().split()).removeprefix("'")
    if text in BLANKS:
        return None
    if text.lstrip("+-") in ("nan", "inf", "infinity", "∞"):
        return "is not a finite number"
    if text.startswith("#"):
        return "is not a number but a spreadsheet error; mend the formula"
    if text.startswith("="):
        return "is a formula that was never calculated; open the file in a spreadsheet and save it"
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if (
        not (parts := _CELL.fullmatch(text))
        or len(signs := parts["sign"] + parts["late_sign"] + parts["minus"]) > 1
    ):
        return "is not a number"
    word = parts["unit"].removesuffix(".")
    if parts["currency"] or re.fullmatch(_CURRENCY, word):
        if not money:
            return "is an amount of money; check that this is the right column"
        word = word if parts["currency"] else ""
    unit = measure.spellings.get(word) if measure else None
    if word and not unit and (measure or not _PIECES.fullmatch(word)):
        return "is not a number" + (f" with a known unit ({', '.join(measure.sizes)})" if measure else "")
    values = {}
    for mark, pattern in _WITH_MARK.items():
        if number := pattern.fullmatch(parts["digits"]):
            whole = re.sub("[^0-9]", "", number[1])
            values[mark] = float(f"{signs}0{whole}.{number[2] or 0}{parts['exponent'] or ''}")
    if parts["exponent"] and len(values) > 1:
        values = {mark: value for mark, value in values.items() if mark in parts["digits"]} or values
    return Spelt(values, unit) if values else "is not a number"
