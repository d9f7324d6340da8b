"""What a header means: which of our columns, in which unit, over which period."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from shelfspace.tables.fields import DEVIATION, MEAN, Field
from shelfspace.tables.units import PERIOD_WORDS

#: How much a header says for a column, from most to least.
OWN_NAME, SYNONYM, LAST_RESORT, TELLING, LOOKALIKE, NOTHING = range(6)
#: The order of a header that a pattern found, after those in a list.
_BY_PATTERN = 100

_SPREAD = {"std", "sd", "stdev", "stddev", "deviation", "dev", "sigma"}
_AVERAGE = {"mean", "avg", "average", "expected", "forecast"}
_SALES = {"sales", "sale", "demand", "sold", "velocity", "movement"}
_UNITS = {"units", "unit", "qty", "quantity", "pcs"}
_WORDS = _SPREAD | _AVERAGE | _SALES | _UNITS | set(PERIOD_WORDS) | {"standard", "st", "per", "of", "rate"}
_WORD = "|".join(sorted(_WORDS, key=len, reverse=True))


@dataclass(frozen=True)
class Meaning:
    field: Field
    rank: int
    order: int = 0
    """Among headers of one rank, the lower is preferred."""
    unit: str | None = None
    period: str | None = None
    average: bool = False

    @property
    def is_listed(self) -> bool:
        """False if a pattern found it, and so only part of the header has this meaning."""
        return self.rank <= LAST_RESORT or self.order < _BY_PATTERN


@dataclass(frozen=True)
class Claim:
    """One of the user's columns, as one of ours."""

    position: int
    header: str
    meaning: Meaning
    wished: bool = False
    remark: str = ""
    """Why it was taken, if another column had a claim too."""
    stand_in: int | None = None
    """A column whose cells count where this one's are blank."""


def words(header: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("%", " pct ")
    text = re.sub(r'(?<=[(\[])["″”](?=[)\]])', "in", text)
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text.casefold())


def squash(header: str) -> str:
    """The header without case, accents, spacing or punctuation."""
    return "".join(words(header))


@cache
def _known(field: Field) -> dict[str, tuple[int, int]]:
    ranks = (field.name.replace("_", ""), field.synonyms, field.last_resorts, field.lookalikes)
    known: dict[str, tuple[int, int]] = {}
    for rank, keys in zip((OWN_NAME, SYNONYM, LAST_RESORT, LOOKALIKE), ranks, strict=True):
        for order, key in enumerate(keys.split()):
            known.setdefault(key, (rank, order))
    return known


def _meaning(header: str, field: Field) -> Meaning | None:
    """What `header` says if it is a way to write `field`."""
    key, unit = _split(header, field)
    period = stated_period(header)
    if found := _known(field).get(key):
        return Meaning(field, *found, unit=unit, period=period, average=True)
    said = _demand_words(key) if field.name in (MEAN, DEVIATION, "units") else set()
    if said and bool(said & _SPREAD) != (field.name == DEVIATION):
        return None
    if said & (_SPREAD | _AVERAGE | _SALES) or (period and said & _UNITS):
        rank = SYNONYM if period and field.name != "units" else LAST_RESORT
        return Meaning(field, rank, period=period, average=bool(said & (_AVERAGE | _SPREAD)))
    for rank, pattern in ((TELLING, field.telling), (LOOKALIKE, field.mentions)):
        if says(header, pattern) and not says(header, field.unless):
            # Of a "Line SKU" and a "Line name", the identifier comes first.
            return Meaning(field, rank, _BY_PATTERN + says(header, "name|title|desc"), unit, period)
    return None


def says(header: str, pattern: str) -> bool:
    return bool(pattern and re.search(pattern, " ".join(_parts(header))))


@lru_cache(maxsize=4096)
def meanings(header: str, fields: tuple[Field, ...]) -> tuple[Meaning, ...]:
    """All that `header` could be in a table with these fields."""
    if len(header) > 80 or not header or header[0].isdigit():
        return ()
    return tuple(found for field in fields if (found := _meaning(header, field)))


def stated_unit(header: str, field: Field) -> str | None:
    return _split(header, field)[1]


@lru_cache(maxsize=4096)
def stated_period(header: str) -> str | None:
    said = _demand_words(squash(header)) or words(header)
    periods = {PERIOD_WORDS[word] for word in said if word in PERIOD_WORDS}
    return periods.pop() if len(periods) == 1 else None


@lru_cache(maxsize=4096)
def _parts(header: str) -> tuple[str, ...]:
    return tuple(words(header))


def _split(header: str, field: Field) -> tuple[str, str | None]:
    """Take the unit off a header such as `width_mm`, `Width (in cm)` or `WIDTHMM`."""
    parts = _parts(header)
    key = "".join(parts)
    if field.measure is None or key in _known(field):
        return key, None
    spellings = field.measure.spellings
    if len(parts) > 1 and parts[-1] in spellings:
        rest = parts[:-2] if len(parts) > 2 and parts[-2] == "in" else parts[:-1]
        return "".join(rest), spellings[parts[-1]]
    if key[-2:] in spellings and len(key) > 6 and key[:-2] in _known(field):
        return key[:-2], spellings[key[-2:]]
    return key, None


def _demand_words(key: str) -> set[str]:
    """The words of a header that speaks of demand and of nothing else, such as `avgweeklysales`."""
    found = re.findall(_WORD, key)
    return set(found) if "".join(found) == key else set()
