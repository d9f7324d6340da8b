"""The flags that say how to read the user's files."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shelfspace.errors import InputError

if TYPE_CHECKING:
    from shelfspace.tables import ReadingOptions

_TABLES = ("products", "shelves", "sales")


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading files", show_default=False)


@dataclass(frozen=True)
class ReadingFlags:
    column: Annotated[
        list[str] | None,
        _flag("--column", "NAME=HEADER", "Read HEADER as NAME; shelves.NAME aims at one table. Repeatable."),
    ] = None
    encoding: Annotated[str | None, _flag("--encoding", "NAME", "Text encoding, such as cp1250.")] = None
    decimal: Annotated[str | None, _flag("--decimal", "point|comma", "The decimal mark.")] = None
    date_order: Annotated[
        str | None, _flag("--date-order", "dmy|mdy|ymd", "How to read a date such as 01/02/2024.")
    ] = None
    sheet: Annotated[
        list[str] | None,
        _flag("--sheet", "NAME", "The sheet of a workbook; shelves=NAME aims at one table. Repeatable."),
    ] = None
    unit: Annotated[str | None, _flag("--unit", "mm|cm|m|in|ft", "The unit of lengths that state none.")] = (
        None
    )
    sales_period: Annotated[
        str | None, _flag("--sales-period", "day|week|month", "What one sales figure covers.")
    ] = None
    days_to_delivery: Annotated[
        float | None, _flag("--days-to-delivery", "DAYS", "Days to delivery of products that have none.")
    ] = None
    width: Annotated[str | None, _flag("--width", "LENGTH", "Facing width of products that have none.")] = (
        None
    )
    variance_ratio: Annotated[
        float | None,
        _flag("--variance-ratio", "RATIO", "Variance over mean of daily sales without a deviation (2)."),
    ] = None

    def options(self) -> "ReadingOptions":
        """The flags as keyword arguments of `read_problem`."""
        return {
            "columns": self._columns(),
            "encoding": self.encoding,
            "decimal": self.decimal,
            "date_order": self.date_order,
            "sheet": self._sheets(),
            "unit": self.unit,
            "sales_period": self.sales_period,
            "days_to_delivery": self.days_to_delivery,
            "width": self.width,
            "variance_ratio": self.variance_ratio,
        }

    def _columns(self) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for pair in self.column or ():
            name, equals, header = pair.partition("=")
            if not (equals and name.strip()):
                raise InputError(f'--column "{pair}" must be NAME=HEADER, such as --column width=Breite')
            columns.setdefault(name.strip(), []).append(header.strip())
        return columns

    def _sheets(self) -> str | dict[str, str] | None:
        pairs = [given.partition("=") for given in self.sheet or ()]
        if all(equals and table in _TABLES for table, equals, _ in pairs):
            return {table: sheet for table, _, sheet in pairs} or None
        if len(pairs) > 1:
            raise InputError("Say which table each --sheet is for: --sheet products=A --sheet shelves=B")
        return "".join(pairs[0])
