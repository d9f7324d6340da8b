"""Flags that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shelfspace.cli.file_flags import ReadingFlags

if TYPE_CHECKING:
    from shelfspace.reading.problems import ProblemOptions


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def flag(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


Products = Annotated[
    str, typer.Argument(metavar="PRODUCTS", help="The products: CSV, XLSX or Parquet.", show_default=False)
]
FormatFlag = Annotated[Format, typer.Option("--format", help="What to print.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The same seed gives the same plan.")]
Plugins = Annotated[list[Path] | None, flag("--plugin", "FILE.py", "Load a plugin file. Repeatable.")]
TimeLimit = Annotated[float | None, flag("--time-limit", "SECONDS", "The most that one run may take.")]
Jobs = Annotated[int | None, flag("--jobs", "N", "Worker processes (one for each core).")]
Cluster = Annotated[str | None, flag("--cluster", "ADDRESS", "Run on this Dask scheduler.")]


@dataclass(frozen=True)
class RuleFlags:
    min_facings: Annotated[int, flag("--min-facings", "N", "A minimum for every product.")] = 0
    min_days_of_supply: Annotated[
        float, flag("--min-days-of-supply", "DAYS", "Room for this many days of mean sales.")
    ] = 0
    min_cases: Annotated[float, flag("--min-cases", "N", "Room for this many cases of case_pack.")] = 0
    optional: Annotated[bool, flag("--optional", None, "A product gets its minimum or no facing.")] = False


@dataclass(frozen=True, kw_only=True)
class ProblemFlags:
    shelf_width: Annotated[str | None, flag("--shelf-width", "W", "One shelf: 200, or 1.2m.")] = None
    shelves: Annotated[str | None, flag("--shelves", "FILE", "The shelves of each store and category.")] = (
        None
    )
    sales: Annotated[str | None, flag("--sales", "FILE", "A sales history to estimate demand from.")] = None
    demand: Annotated[str | None, flag("--demand", "NAME", "The distribution of demand.")] = None
    substitution: Annotated[
        float, flag("--substitution", "SHARE", "The share of lost demand that tries another product.")
    ] = 0
    store: Annotated[str | None, flag("--store", "NAME", "Only this store.")] = None
    category: Annotated[str | None, flag("--category", "NAME", "Only this category.")] = None
    rules: RuleFlags
    reading: ReadingFlags

    def options(self) -> "ProblemOptions":
        """The flags as keyword arguments of `read_problems`."""
        own: Any = {name: value for name, value in vars(self).items() if not is_dataclass(value)}
        return own | vars(self.rules) | self.reading.options()


def flattened(command: Callable[..., Any]) -> Callable[..., Any]:
    """Show Typer each dataclass parameter of `command` as that dataclass's own fields."""
    flags: list[inspect.Parameter] = []
    groups: dict[str, Callable[..., Any]] = {}
    for parameter in inspect.signature(command).parameters.values():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            groups[parameter.name] = group = flattened(parameter.annotation)
            flags += inspect.signature(group).parameters.values()
        else:
            flags.append(parameter.replace(kind=parameter.KEYWORD_ONLY))

    @wraps(command, updated=())
    def call(**given: Any) -> Any:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in inspect.signature(group).parameters})
        return command(**given)

    call.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flags}
    return call
