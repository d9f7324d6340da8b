"""Inspections, for the terminal and for programs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict

import polars as pl

from shelfspace.errors import Need
from shelfspace.reading.inspection import InspectedColumn, Inspection
from shelfspace.reports.text import json_text, printable, text_table
from shelfspace.reports.wording import counted
from shelfspace.tables import csv_text
from shelfspace.tables.table import listed

_FIGURES_SHOWN, _COLUMNS_SHOWN, _VALUES_WIDTH = 3, 60, 36


def _text(tables: Sequence[Inspection]) -> str:
    return "\n".join("\n".join(_lines(table)) + "\n" for table in tables)


def _lines(table: Inspection) -> Iterator[str]:
    what = ", ".join(filter(None, (table.kind, table.shape))) or ("refused" if table.faults else "not read")
    yield printable(f"{table.name}: {what}")
    if table.columns:
        yield ""
        yield from (f"  {line}" for line in _column_lines(table.columns))
        yield ""
    facts = [(label, text) for label, texts in _facts(table) for text in texts for text in text.split("\n")]
    for at, (label, text) in enumerate(facts):
        yield printable(f"  {'' if at and facts[at - 1][0] == label else label:10} {text}")


def _column_lines(columns: Sequence[InspectedColumn]) -> list[str]:
    figures = [column for column in columns if column.read_as == "units"]
    hidden = {column.number for column in figures[_FIGURES_SHOWN:-1]}
    unread = [column for column in columns if not column.read_as]
    hidden |= {column.number for column in unread[_COLUMNS_SHOWN:]}
    rows = [
        (column.number, column.header, column.read_as, _values(column), " or ".join(column.flags))
        for column in columns
        if column.number not in hidden
    ]
    lines = text_table(["#", "header", "read as", "values", "to change that"], rows, left=5).splitlines()
    for word, some in (("units", figures), ("columns that are not read", unread)):
        if more := sum(column.number in hidden for column in some):
            lines.append(f"… and {more:,} more {'columns of ' * (word == 'units')}{word}")
    return lines


def _values(column: InspectedColumn) -> str:
    text = " | ".join(column.values)
    return text if len(text) <= _VALUES_WIDTH else text[: _VALUES_WIDTH - 1] + "…"


def _facts(table: Inspection) -> Iterator[tuple[str, list[str]]]:
    if table.rows_read is not None:
        header = f", below the header in row {table.header_row}" * bool(table.header_row)
        yield "rows", [f"{table.rows_read:,} read{header}"]
    yield (
        "set aside",
        [
            f"{counted(one.count, 'row')} {one.reason}: {listed(one.rows[:6])}{', …' * (one.count > 6)}"
            for one in table.set_aside
        ],
    )
    if table.first_date:
        yield "dates", [f"{table.first_date} to {table.last_date}"]
    nouns = (
        (table.products, "product", None),
        (table.stores, "store", None),
        (table.categories, "category", "categories"),
    )
    if held := [counted(count, noun, plural) for count, noun, plural in nouns if count]:
        yield "holds", [", ".join(held)]
    yield "guessed", [f"{guess.about}: {guess.value} ({guess.flag})" for guess in table.guesses]
    yield (
        "because",
        [
            f'"{column.header}" is {f"the {column.read_as}, " if column.read_as else ""}{column.reason}'
            for column in table.columns[:_COLUMNS_SHOWN]
            if column.reason
        ],
    )
    yield "notices", list(table.notices)
    for label, needs in (("to solve", table.needs), ("refused", table.faults)):
        texts = [need.text.removeprefix(table.name).lstrip(":, ") for need in needs]
        yield label, [text for text in texts if not text.startswith("The headers of")]


def _json(tables: Sequence[Inspection]) -> str:
    def plain(needs: Sequence[Need]) -> list[dict[str, object]]:
        return [{"text": need.text, "flags": need.flags, "row": need.row} for need in needs]

    documents = [
        asdict(table) | {"needs": plain(table.needs), "faults": plain(table.faults)} for table in tables
    ]
    return json_text({"tables": documents}) + "\n"


def _csv(tables: Sequence[Inspection]) -> str:
    rows = [
        (table.name, table.kind, one.number, one.header, one.read_as, " | ".join(one.values), one.reason)
        for table in tables
        for one in table.columns
    ]
    names = ["table", "kind", "number", "header", "read_as", "values", "reason"]
    schema = {name: pl.Int64 if name == "number" else pl.String for name in names}
    return csv_text(pl.DataFrame(rows, schema, orient="row"))


FORMATS: dict[str, Callable[[Sequence[Inspection]], str]] = {"table": _text, "json": _json, "csv": _csv}
