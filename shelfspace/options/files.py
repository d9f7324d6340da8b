"""What the user can say about their files, where the files do not say it themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated

from shelfspace.errors import InputError
from shelfspace.options.declaring import Options
from shelfspace.options.kinds import Figure, Flag, Length

TABLES = ("products", "shelves", "sales", "present", "promotions")


class _Columns(Flag):
    typed = list[str]
    written = dict[str, str | list[str]]

    def parsed(self, typed: list[str]) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for pair in typed:
            name, equals, header = pair.partition("=")
            if not (equals and name.strip()):
                raise InputError(f'--column "{pair}" must be NAME=HEADER, such as --column width=Breite')
            columns.setdefault(name.strip(), []).append(header.strip())
        return columns


class _Sheets(Flag):
    typed = list[str]
    written = str | dict[str, str]

    def parsed(self, typed: list[str]) -> str | dict[str, str]:
        pairs = [given.partition("=") for given in typed]
        if all(equals and table in TABLES for table, equals, _ in pairs):
            return {table: sheet for table, _, sheet in pairs}
        if len(pairs) > 1:
            raise InputError("Say which table each --sheet is for: --sheet products=A --sheet shelves=B")
        return typed[0]


@dataclass(frozen=True, kw_only=True)
class FileOptions(Options):
    """The options of everything that reads a table."""

    #: Our name, or `table.name`, to the user's header, or to several if their tables differ.
    columns: Annotated[
        Mapping[str, str | Sequence[str]],
        _Columns(
            "NAME=HEADER", "Read HEADER as NAME; shelves.NAME aims at one table. Repeatable.", "--column"
        ),
    ] = field(default_factory=dict)
    encoding: Annotated[str | None, Flag("NAME", "Text encoding, such as cp1250.")] = None
    decimal: Annotated[str | None, Flag("point|comma", "The decimal mark.")] = None
    date_order: Annotated[str | None, Flag("dmy|mdy|ymd", "How to read a date such as 01/02/2024.")] = None
    sheet: Annotated[
        str | Mapping[str, str] | None,
        _Sheets("NAME", "The sheet of a workbook; shelves=NAME aims at one table. Repeatable."),
    ] = None
    unit: Annotated[str | None, Flag("mm|cm|m|in|ft", "The unit of lengths that state none.")] = None
    sales_period: Annotated[str | None, Flag("day|week|month", "What one sales figure covers.")] = None
    days_to_delivery: Annotated[
        float | None, Figure("DAYS", "Days to delivery of products that have none.")
    ] = None
    width: Annotated[
        float | str | Decimal | None, Length("LENGTH", "Facing width of products that have none.")
    ] = None
    variance_ratio: Annotated[
        float | None, Figure("RATIO", "Variance over mean of daily sales without a deviation (2).")
    ] = None
