"""What the user can say about their files, where the files do not say it themselves."""

import codecs
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypedDict

from shelfspace.errors import InputError, unknown_name
from shelfspace.tables.units import LENGTH, PERIOD_WORDS

TABLES = ("products", "shelves", "sales")

_SPELLINGS: dict[str, Mapping[str, str]] = {
    "decimal": {".": ".", ",": ",", "point": ".", "dot": ".", "period": ".", "comma": ","},
    "date_order": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd", "day-first": "dmy", "month-first": "mdy"},
    "unit": LENGTH.spellings,
    "sales_period": PERIOD_WORDS,
}


class ReadingOptions(TypedDict, total=False):
    """The fields of `Reading`, as keyword arguments."""

    columns: Mapping[str, str | Sequence[str]]
    encoding: str | None
    decimal: str | None
    date_order: str | None
    sheet: str | Mapping[str, str] | None
    unit: str | None
    sales_period: str | None
    days_to_delivery: float | None
    width: float | str | Decimal | None
    variance_ratio: float | None


@dataclass(frozen=True)
class Reading:
    """How to read the products, shelves and sales. Each field has a flag of the same name."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Our name, or `table.name`, to the user's header, or to several if their tables differ."""
    encoding: str | None = None
    decimal: str | None = None
    """The decimal mark: "." or ","."""
    date_order: str | None = None
    """dmy, mdy or ymd."""
    sheet: str | Mapping[str, str] | None = None
    """The sheet of a workbook, or one for each of products, shelves and sales."""
    unit: str | None = None
    """The unit of lengths that state none."""
    sales_period: str | None = None
    """What one sales figure covers: day, week, month or year."""
    days_to_delivery: float | None = None
    """For products that have none."""
    width: float | str | Decimal | None = None
    """For products that have none."""
    variance_ratio: float | None = None
    """Variance over mean of daily sales, for products without a deviation."""

    def __post_init__(self) -> None:
        for name, spellings in _SPELLINGS.items():
            if (given := getattr(self, name)) is not None:
                word = str(given).strip().lower()
                if word not in spellings:
                    raise InputError(unknown_name(f"--{name.replace('_', '-')}", word, spellings))
                object.__setattr__(self, name, spellings[word])
        if self.days_to_delivery is not None and not 0 < _number(self.days_to_delivery) <= 1e12:
            raise InputError(f"--days-to-delivery must be a number above 0, not {self.days_to_delivery!r}")
        if self.variance_ratio is not None and not 0 <= _number(self.variance_ratio) <= 1e12:
            raise InputError(f"--variance-ratio must be a number, 0 or more, not {self.variance_ratio!r}")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(
                    f'unknown --encoding "{self.encoding}": try utf-8, utf-16, cp1252, cp1250 or cp1251'
                ) from None
        if isinstance(self.sheet, Mapping):
            for table in self.sheet.keys() - TABLES:
                raise InputError(f"--sheet: {unknown_name('table', table, TABLES)}")


def _number(given: float) -> float:
    try:
        return math.nan if isinstance(given, str) else float(given)
    except (TypeError, OverflowError):
        return math.nan
