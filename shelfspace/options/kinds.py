"""The kinds of option: how each is typed on the command line, written in a study file, and checked."""

import csv
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Real
from typing import Any, ClassVar, Protocol, TypeAlias

from shelfspace.errors import InputError


class _Frame(Protocol):
    """A frame of pandas or Polars."""

    @property
    def columns(self) -> object: ...


#: The path of a file, a frame, or a dict of columns.
Source: TypeAlias = str | os.PathLike[str] | _Frame | Mapping[str, object]


@dataclass(frozen=True)
class Flag:
    """An option that holds a text. The other kinds build on it."""

    metavar: str | None
    help: str
    #: The flag, if it is not the option's name with hyphens.
    spelt: str | None = None

    #: The type of a value on the command line, and in a study file.
    typed: ClassVar[object] = str
    written: ClassVar[object] = str

    def parsed(self, typed: Any) -> object:
        """The keyword's value for what was typed on the command line."""
        return typed

    def checked(self, flag: str, given: Any) -> object:
        """The value to keep, wherever it came from. An option whose default is None skips this for None."""
        return given

    def words(self, flag: str, value: Any) -> list[str]:
        """What to type for a value that was checked."""
        if isinstance(value, Mapping):
            value = tuple(f"{key}={text}" for key, text in value.items())
        texts = value if isinstance(value, tuple) else [value]
        return [
            word
            for text in texts
            for word in (flag, f"{text:.15g}" if isinstance(text, float) else str(text))
        ]


class InputFile(Flag):
    """A table. No output may replace its file, and in a study file its path starts from that folder."""


class Length(Flag):
    written = float | str


class Switch(Flag):
    typed = written = bool

    def checked(self, flag: str, given: object) -> bool:
        return bool(given)

    def words(self, flag: str, value: bool) -> list[str]:
        return [flag] * value


class Figure(Flag):
    """A number whose range is checked where it is used."""

    typed: ClassVar[object] = float
    written: ClassVar[object] = float


@dataclass(frozen=True, kw_only=True)
class Number(Figure):
    least: float = 0
    most: float = 1e9

    def checked(self, flag: str, given: object) -> float:
        if not (isinstance(given, Real) and self.least <= float(given) <= self.most):
            raise InputError(
                f"{flag} must be a number from {self.least:g} to {self.most:,.0f}, not {given!r}"
            )
        return float(given)


class Count(Number):
    typed = written = int

    def checked(self, flag: str, given: object) -> int:
        if not (number := super().checked(flag, given)).is_integer():
            raise InputError(f"{flag} must be a whole number, not {given!r}")
        return int(number)


class Day(Flag):
    written = date | str

    def checked(self, flag: str, given: object) -> date:
        with suppress(ValueError):
            return (given if isinstance(given, datetime) else datetime.fromisoformat(str(given))).date()
        raise InputError(f'{flag} must be a date, year first, such as 2025-03-31, not "{given}"')


class Names(Flag):
    """Names in order: a list, or one text with commas, in which a name that has one takes double quotes."""

    written = str | list[str | int]

    def checked(self, flag: str, given: object) -> tuple[str, ...]:
        if isinstance(given, str):
            given = next(csv.reader([given.replace("\n", " ")], skipinitialspace=True))
        if not isinstance(given, Iterable):
            given = () if given is None else (given,)
        return tuple(str(name).strip() for name in given)

    def words(self, flag: str, value: tuple[str, ...]) -> list[str]:
        return [flag, ",".join('"{}"'.format(name.replace('"', '""')) for name in value)]


class Repeated(Flag):
    """A flag that may come several times. Its keyword and its key take one value or a list."""

    typed = list[str]
    written = str | list[str]

    def checked(self, flag: str, given: object) -> tuple[object, ...]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            return () if given is None else (given,)
        return tuple(given)
