"""Units of length, weight and time, and their usual spellings."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Measure:
    """A kind of quantity: the size of each of its units, and the ways to write them."""

    name: str
    sizes: Mapping[str, float]
    spellings: Mapping[str, str]


def _measure(name: str, units: Mapping[str, tuple[float, str]]) -> Measure:
    spellings = {word: unit for unit, (_, words) in units.items() for word in (unit, *words.split())}
    return Measure(name, {unit: float(size) for unit, (size, _) in units.items()}, spellings)


def _metres(prefix: str) -> str:
    return " ".join(prefix + word for word in ("metre", "metres", "meter", "meters"))


LENGTH = _measure(
    "length",
    {
        "mm": (1, _metres("milli") + " мм"),
        "cm": (10, _metres("centi") + " см"),
        "dm": (100, _metres("deci")),
        "m": (1000, _metres("") + " м"),
        "in": (25.4, 'inch inches " ″ ”'),
        "ft": (304.8, "foot feet ' ′"),
    },
)
WEIGHT = _measure(
    "weight",
    {
        "g": (1, "gr gram grams"),
        "kg": (1000, "kgs kilo kilos kilogram kilograms"),
        "oz": (28.349523125, "ounce ounces"),
        "lb": (453.59237, "lbs pound pounds"),
    },
)
TIME = _measure(
    "time",
    {"days": (1, "d day"), "weeks": (7, "w wk wks week"), "hours": (1 / 24, "h hr hrs hour")},
)
SHARE = _measure("share", {"whole": (1, ""), "%": (0.01, "pct percent")})

DAYS = {"day": 1, "week": 7, "month": 30, "year": 365}
PERIOD_WORDS = {
    **dict.fromkeys(("day", "daily"), "day"),
    **dict.fromkeys(("week", "weekly", "wk"), "week"),
    **dict.fromkeys(("month", "monthly", "mth"), "month"),
    **dict.fromkeys(("year", "yearly", "annual", "yr"), "year"),
}
