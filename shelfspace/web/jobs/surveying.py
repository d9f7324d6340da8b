"""How each file was understood, and what is still needed for a plan."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from shelfspace.errors import Incomplete, InputError, Need
from shelfspace.reading.inspecting import inspect_as
from shelfspace.reading.inspection import Inspection
from shelfspace.tables.fields import MEAN
from shelfspace.tables.headers.meanings import stated_period
from shelfspace.tables.table import Table, quoted
from shelfspace.web.jobs.planning import Key, extracts
from shelfspace.web.jobs.roles import Address, keywords, reading_of, roles
from shelfspace.web.setup import Setup

_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Understood:
    file: str
    sheet: str | None
    #: None if it is not used.
    kind: str | None
    inspection: Inspection
    #: The cells of each row that has a fault.
    faulty_rows: dict[int, list[str]]


@dataclass(frozen=True)
class Survey:
    tables: list[Understood]
    #: What is wrong, or worth knowing, between the tables.
    needs: Sequence[Need] = ()
    notices: Sequence[str] = ()
    #: The problems, once all is well.
    keys: Sequence[Key] = ()

    def of_kind(self, kind: str) -> Understood | None:
        return next((table for table in self.tables if table.kind == kind), None)

    @property
    def used(self) -> dict[str, Address]:
        return {table.kind: (table.file, table.sheet) for table in self.tables if table.kind}


def survey(setup: Setup) -> Survey:
    found, used = roles(setup)
    given = keywords(setup, used)
    inspected = inspect_as({kind: file for kind, (file, _) in used.items()}, reading_of(given))
    tables = [
        Understood(*at, kind, _with_period(inspection, given), _faulty_rows(inspection, table))
        for (kind, at), (inspection, table) in zip(used.items(), inspected, strict=True)
    ]
    is_ready = not any(table.inspection.faults or table.inspection.needs for table in tables)
    told = {f"{table.inspection.name}: {text}" for table in tables for text in table.inspection.notices}
    tables += [Understood(*at, None, it, {}) for at, it in found.items() if at not in used.values()]
    if not (is_ready and "products" in given and "shelves" in given):
        return Survey(tables)
    try:
        problems, notices = extracts(setup)
    except InputError as error:
        return Survey(tables, error.needs if isinstance(error, Incomplete) else [Need(str(error))])
    return Survey(tables, notices=[text for text in notices if text not in told], keys=problems.chain.keys)


def _with_period(inspection: Inspection, given: dict[str, Any]) -> Inspection:
    """Picking a column from a list does not say that it is daily, as typing mean_daily_sales does."""
    if f"products.{MEAN}" in given["columns"] and not given.keys() & {"sales", "sales_period"}:
        for column in inspection.columns:
            if column.read_as == MEAN and not stated_period(column.header):
                need = Need(f"What period does {quoted(column.header)} cover?", ("--sales-period", "PERIOD"))
                return replace(inspection, needs=(*inspection.needs, need))
    return inspection


def _faulty_rows(inspection: Inspection, table: Table | None) -> dict[int, list[str]]:
    if table and (rows := [fault.row for fault in inspection.faults if fault.row]):
        with suppress(InputError):
            frame = table.load(positions := range(min(len(table.headers), _MOST_COLUMNS)))
            return {
                row["row"]: [
                    _text(row.get(f"{at}#") if row[str(at)] is None else row[str(at)]) for at in positions
                ]
                for row in frame.filter(frame["row"].is_in(rows)).iter_rows(named=True)
            }
    return {}


def _text(cell: object) -> str:
    return "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)[:60]
