"""What kind of thing the sampled cells of a column hold, whatever its header says."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from shelfspace.tables.cells.dates import looks_like_date, readings
from shelfspace.tables.cells.spelling import BLANKS, Spelt, spelt
from shelfspace.tables.cells.text import FLAGS
from shelfspace.tables.units import Measure

CLOCK_CELL = re.compile(
    r"([0-9]{1,2}):([0-9]{2})(?::[0-9.,]+)? ?([ap])?\.?m?\.?(?: ?[-–] ?[0-9: apm]+)?", re.I
)
#: How many distinct cells show what a column holds, where each is slow to parse.
_TRIED = 30


@lru_cache(maxsize=2**14)
def figure(cell: str, measure: Measure | None = None) -> float | None:
    """About the number in a cell: a doubtful mark is not settled here."""
    try:
        value = float(cell)
    except ValueError:
        one = spelt(cell, measure, money=True) if re.search("[0-9]", cell) else None
        value = max(one.values.values()) if isinstance(one, Spelt) else math.nan
    return value if math.isfinite(value) else None


class Values:
    """Totals, footers and faults are among the cells, so a column is what most of them are."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells

    @cached_property
    def distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if cell.lower() not in BLANKS]

    @cached_property
    def filled(self) -> list[str]:
        return list(filter(set(self.distinct).__contains__, self.cells))

    @cached_property
    def figures(self) -> list[float | None]:
        """One for each row."""
        return list(map({cell: figure(cell) for cell in self.distinct}.get, self.cells))

    @cached_property
    def numbers(self) -> list[float]:
        return [value for value in self.figures if value is not None]

    @cached_property
    def numeric(self) -> bool:
        return self.are_numbers(None)

    def are_numbers(self, measure: Measure | None) -> bool:
        return self.mostly(lambda cell: figure(cell, measure) is not None)

    def are_dates(self, period: str | None = None) -> bool:
        """Whether they can be read as dates, as a bare 45365 can."""
        return self.mostly(lambda cell: bool(readings(cell.removesuffix(".0"), period)[0]))

    @cached_property
    def dates(self) -> bool:
        """Whether they can hardly be anything else."""
        return self.mostly(looks_like_date, 0.95 if self.numeric else 0.5)

    @cached_property
    def clocks(self) -> bool:
        return self.mostly(lambda cell: bool(CLOCK_CELL.fullmatch(cell)))

    @cached_property
    def flags(self) -> bool:
        return bool(self.distinct) and all(cell.lower().removesuffix(".0") in FLAGS for cell in self.distinct)

    @cached_property
    def fractions(self) -> float:
        """The share of the numbers that are not whole."""
        return sum(not value.is_integer() for value in self.numbers) / max(len(self.numbers), 1)

    @cached_property
    def decimals(self) -> bool:
        """Whether they are written as measures are, even if all are whole, as in 3.00."""
        return bool(self.fractions) or self.mostly(lambda cell: bool(re.search("[.,]00$", cell)))

    @cached_property
    def money(self) -> bool:
        """Whether they have a currency, or cents."""
        if self.numeric and self.mostly(lambda cell: "money" in str(spelt(cell, None))):
            return True
        if not self.fractions or any(abs(100 * value - round(100 * value)) > 1e-6 for value in self.numbers):
            return False
        cents = sum(bool(re.search("[.,][0-9]{2}$", cell)) for cell in self.filled)
        return min(cents / len(self.filled), 2 * self.fractions) >= 0.3

    @cached_property
    def codes(self) -> bool:
        """Whether they are digits that name something, and count nothing."""
        digits = [cell for cell in (cell.removesuffix(".0") for cell in self.distinct) if cell.isdigit()]
        if 2 * len(digits) <= len(self.distinct):
            return False
        lengths = set(map(len, digits))
        return any(re.match("0[0-9]", cell) for cell in digits) or min(lengths) >= (
            4 if len(lengths) == 1 else 6
        )

    def mostly(self, test: Callable[[str], bool], share: float = 0.5) -> bool:
        tried = self.filled[:: 1 + len(self.filled) // _TRIED]
        return bool(tried) and sum(map(test, tried)) >= share * len(tried)
