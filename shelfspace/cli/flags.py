"""Flags that several commands share."""

from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from enum import StrEnum
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, ClassVar

import typer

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


def flag(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


Products = Annotated[
    str,
    typer.Argument(
        metavar="PRODUCTS", help="The products: CSV, a workbook, JSON or Parquet.", show_default=False
    ),
]
FormatFlag = Annotated[Format, typer.Option("--format", help="What to print.")]
SummaryFormatFlag = Annotated[SummaryFormat, typer.Option("--format", help="What to print.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The same seed gives the same plan.")]
Plugins = Annotated[list[Path] | None, flag("--plugin", "FILE.py", "Load a plugin file. Repeatable.")]
TimeLimit = Annotated[float | None, flag("--time-limit", "SECONDS", "The most that one run may take.")]
Jobs = Annotated[int | None, flag("--jobs", "N", "Worker processes (one for each core).")]
Trials = Annotated[int | None, flag("--trials", "N", "How many settings of a SPEC with ranges to try (50).")]
Cluster = Annotated[str | None, flag("--cluster", "ADDRESS", "Run on this Dask scheduler.")]


class _SharedFlags:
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


class FileFlags(_SharedFlags):
    declared = FileOptions


class ProblemFlags(_SharedFlags):
    declared = ProblemOptions


def flattened(command: Callable[..., object]) -> Callable[..., object]:
    """Show Typer each parameter of `command` that is a group of flags as the flags themselves.

    A group is a dataclass, or shared flags. A parameter of the command hides a shared flag of its name.
    """
    own = signature(command).parameters
    flags: list[Parameter] = []
    groups: dict[str, tuple[Callable[..., object], list[Parameter]]] = {}
    for name, parameter in own.items():
        kind = parameter.annotation
        if isinstance(kind, type) and issubclass(kind, _SharedFlags):
            groups[name] = kind, [shared for shared in kind.parameters() if shared.name not in own]
        elif isinstance(kind, type) and is_dataclass(kind):
            group = flattened(kind)
            groups[name] = group, list(signature(group).parameters.values())
        flags += groups[name][1] if name in groups else [parameter.replace(kind=parameter.KEYWORD_ONLY)]

    @wraps(command, updated=())
    def call(**given: object) -> object:
        for name, (group, members) in groups.items():
            given[name] = group(**{member.name: given.pop(member.name) for member in members})
        return command(**given)

    call.__signature__ = Signature(flags)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flags}
    return call
