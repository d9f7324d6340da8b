"""Flags that several commands share."""

from collections.abc import Iterator
from enum import StrEnum
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple

from shelfspace.options.declaring import Options
from shelfspace.options.files import FileOptions
from shelfspace.options.kinds import InputFile
from shelfspace.options.problems import ProblemOptions


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class SummaryFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"
    LATEX = "latex"


class _Note(NamedTuple):
    names: tuple[str, ...]
    metavar: str | None
    help: str


def flag(name: str, metavar: str | None, text: str) -> _Note:
    return _Note((name,), metavar, text)


def output(metavar: str, text: str) -> _Note:
    return _Note(("--output", "-o"), metavar, text)


def argument(metavar: str, text: str) -> _Note:
    return _Note((), metavar, text)


Products = Annotated[
    str,
    argument("PRODUCTS", "The products: CSV, a workbook, JSON or Parquet."),
]
FormatFlag = Annotated[Format, flag("--format", None, "What to print.")]
SummaryFormatFlag = Annotated[SummaryFormat, flag("--format", None, "What to print.")]
Seed = Annotated[int, flag("--seed", "N", "The same seed gives the same plan.")]
Plugins = Annotated[list[Path] | None, flag("--plugin", "FILE.py", "Load a plugin file. Repeatable.")]
TimeLimit = Annotated[float | None, flag("--time-limit", "SECONDS", "The most that one run may take.")]
Jobs = Annotated[int | None, flag("--jobs", "N", "Worker processes (one for each core).")]
Trials = Annotated[int | None, flag("--trials", "N", "How many settings of a SPEC with ranges to try (50).")]
Cluster = Annotated[str | None, flag("--cluster", "ADDRESS", "Run on this Dask scheduler.")]


class SharedFlags:
    """The flags of a declaration in `options`. A command gets them all through one parameter."""

    declared: ClassVar[type[Options]]

    def __init__(self, **typed: object) -> None:
        self._typed = {name: value for name, value in typed.items() if value is not None}

    def options(self) -> dict[str, Any]:
        """Only the flags that were given, as keywords, so that a study file can supply the rest."""
        kinds = self.declared.flags()
        return {name: kinds[name].parsed(value) for name, value in self._typed.items()}

    def inputs(self) -> list[str]:
        """The files that the flags name, which no output may replace."""
        kinds = self.declared.flags()
        return [str(path) for name, path in self._typed.items() if isinstance(kinds[name], InputFile)]

    @classmethod
    def parameters(cls) -> Iterator[Parameter]:
        kinds = cls.declared.flags()
        for name in sorted(kinds, key=FileOptions.flags().__contains__):  # Help lists the rarer ones last.
            kind = kinds[name]
            annotation = Annotated[kind.typed, flag(cls.declared.spelling(name), kind.metavar, kind.help)]  # type: ignore[name-defined]
            yield Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


class FileFlags(SharedFlags):
    declared = FileOptions


class ProblemFlags(SharedFlags):
    declared = ProblemOptions
