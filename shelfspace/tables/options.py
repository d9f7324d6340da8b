"""The options for files, checked and in one spelling."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

from shelfspace.errors import InputError, unknown_name
from shelfspace.options.files import TABLES, FileOptions
from shelfspace.tables.units import LENGTH, PERIOD_WORDS

_SPELLINGS: dict[str, Mapping[str, str]] = {
    "decimal": {".": ".", ",": ",", "point": ".", "dot": ".", "period": ".", "comma": ","},
    "date_order": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd", "day-first": "dmy", "month-first": "mdy"},
    "unit": LENGTH.spellings,
    "sales_period": PERIOD_WORDS,
}


@dataclass(frozen=True, kw_only=True)
class Reading(FileOptions):
    """Here `decimal` is "." or ",", `date_order` is dmy, mdy or ymd, and a unit or period has one name."""

    @classmethod
    def within(cls, options: FileOptions) -> Self:
        return cls(**{field.name: getattr(options, field.name) for field in fields(cls)})

    def __post_init__(self) -> None:
        super().__post_init__()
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
