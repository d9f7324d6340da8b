"""Reading files as a plan would, to show how they are understood."""

import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

import polars as pl

from shelfspace.errors import Incomplete, InputError, Need, unknown_name
from shelfspace.options.declaring import showing_keywords
from shelfspace.options.files import FileOptions
from shelfspace.reading.describing import described
from shelfspace.reading.inspection import Guess, Inspection
from shelfspace.tables import Reading, Source, check_columns, match_barcodes, respelt
from shelfspace.tables.fields import ANY_KIND, ESSENTIAL, FIELDS
from shelfspace.tables.formats.saved_plans import saved_plan
from shelfspace.tables.formats.sources import open_table, sheets_in
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading
from shelfspace.tables.headers.hints import require
from shelfspace.tables.kinds import kind_of
from shelfspace.tables.layout.contents import match_names
from shelfspace.tables.layout.reader import product_fields, product_needs, read_alone
from shelfspace.tables.layout.records import Records
from shelfspace.tables.sales.reader import sales_of
from shelfspace.tables.sales.shape import Shape, find_shape
from shelfspace.tables.table import Table, listed, quoted

_notices: ContextVar[list[str] | None] = ContextVar("notices", default=None)


@showing_keywords(FileOptions)
def inspect(*files: Source, kind: str | None = None, **options: object) -> list[Inspection]:
    """How each table in `files` is understood. A workbook has one for each sheet.

    Give the files of one plan together, as they are read in each other's light. `kind` says that all are
    products, shelves or sales. A table that is refused raises nothing, but has `faults`; and notices are
    returned, not logged.
    """
    reading = Reading.of(options, beside=["kind"])
    if kind is not None and kind not in FIELDS:
        raise InputError(unknown_name("--kind", kind, FIELDS))
    found = _read([one for source in files for one in _tables(source, kind, reading)], reading)
    if not any(one.faults for one in found):
        check_columns(reading, [Heading.of(one.claims) for one in found if one.claims is not None])
    return [one.inspection() for one in found]


def outline(source: Source, reading: Reading) -> list[Inspection]:
    """Each table of a file with the kind that it seems to be, from its top rows alone."""
    return [one.inspection() for one in _tables(source, None, reading)]


def inspect_as(sources: Mapping[str, Source], reading: Reading) -> list[tuple[Inspection, Table | None]]:
    """One table of each of these kinds."""
    found = _read(
        [one for kind, source in sources.items() for one in _tables(source, kind, reading)], reading
    )
    return [(one.inspection(), one.table) for one in found]


def _read(found: list["_Found"], reading: Reading) -> list["_Found"]:
    # The products are read first, because they settle how the others' names are spelt.
    for one in sorted(found, key=lambda one: one.kind != "products"):
        if one.table and one.kind:
            with one.listening():
                one.read(one.table, one.kind, reading, found)
    return found


@dataclass
class _Found:
    """One table, and what is known of it so far."""

    name: str
    sheet: str | None = None
    table: Table | None = None
    kind: str | None = None
    claims: Claims | None = None
    shape: Shape | None = None
    records: Records | None = None
    frame: pl.DataFrame | None = None
    rows: int | None = None
    guesses: list[Guess] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    faults: list[Need] = field(default_factory=list)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Keep the notices and a refusal, which would otherwise be logged and raised."""
        logging.getLogger("shelfspace").addFilter(_unless_kept)
        token = _notices.set(self.notices)
        try:
            yield
        except InputError as error:
            self.faults += error.needs if isinstance(error, Incomplete) else [Need(str(error))]
        finally:
            _notices.reset(token)

    def read(self, table: Table, kind: str, reading: Reading, beside: list["_Found"]) -> None:
        ranges = [one.records for one in beside if one.kind == "products"]
        goods = ranges[0] if len(ranges) == 1 else None
        if kind == "sales":
            self._read_sales(table, reading, goods)
            return
        with_sales = any(one.kind == "sales" for one in beside)
        shelves = [
            Claims(one.table, "shelves", reading) for one in beside if one.table and one.kind == "shelves"
        ]
        fields = product_fields(any("category" in claims for claims in shelves)) if kind == "products" else ()
        self.claims = claims = Claims(table, kind, reading, fields)
        require(claims, ["product"] if kind == "products" else sorted(ESSENTIAL[kind]))
        if kind == "products":
            self.needs = product_needs(claims, with_sales)
        self.records, unit = read_alone(claims, with_sales)
        if kind == "shelves" and goods:
            match_names(goods, self.records)
        self.frame = self.records.frame(list(claims.fields))
        self.rows = int((~self.frame["row"].is_in(table.rows_aside().implode())).sum())
        if "width" in claims:
            self.guesses.append(Guess("unit of length", unit or "not stated", "--unit mm|cm|m|in|ft"))

    def _read_sales(self, table: Table, reading: Reading, goods: Records | None) -> None:
        from shelfspace.sales.matrix import SalesMatrix

        known = goods.values if goods else {}
        self.claims = Claims(table, "sales", reading, products=known.get("product"))
        self.shape = find_shape(self.claims)
        sales = sales_of(self.claims, self.shape)
        self.frame, self.rows = sales.frame, sales.rows
        matrix = SalesMatrix.of(sales)
        matrix.report_shut_periods()
        self.guesses.append(
            Guess("period of a figure", matrix.calendar.period, "--sales-period day|week|month")
        )
        for name in ("store", "category"):
            if name in known and name in matrix.series:
                respelt(matrix.series[name], table.name, name, known[name])
        if goods:
            _report_strangers(matrix.series["product"].unique(maintain_order=True), goods, table)

    def inspection(self) -> Inspection:
        plain = Inspection(
            self.name,
            self.sheet,
            self.kind,
            rows_read=None if self.faults else self.rows,
            guesses=tuple(self.guesses),
            notices=tuple(dict.fromkeys(text.removeprefix(f"{self.name}: ") for text in self.notices)),
            needs=tuple(self.needs),
            faults=tuple(self.faults),
        )
        return plain if self.claims is None else described(plain, self.claims, self.shape, self.frame)


def _unless_kept(record: logging.LogRecord) -> bool:
    if (kept := _notices.get()) is not None and not getattr(record, "routine", False):
        kept.append(record.getMessage())
    return kept is None


def _tables(source: Source, kind: str | None, reading: Reading) -> Iterator[_Found]:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "the table"
    sheets: dict[str | None, str | None] = {None: kind}
    with suppress(InputError):  # Opening it says the same.
        sheets = _chosen(sheets_in(source), kind, reading) or sheets
    for sheet, given in sheets.items():
        found = _Found(name, sheet)
        with found.listening():
            table, given = _opened(source, given, replace(reading, sheet=sheet) if sheet else reading)
            found.name, found.table, found.kind = table.name, table, given or kind_of(table, reading)
            if found.kind and not given:
                found.guesses.append(Guess("kind", found.kind, f"--kind {'|'.join(FIELDS)}"))
            if not found.kind and len(sheets) == 1:
                headers = listed([quoted(header) for header in table.headers if header], 30)
                text = f"{name}: no header shows what kind of table this is: {headers}. Say it with --kind"
                raise Incomplete(Need(text, ("--kind", "KIND")))
        yield found


def _chosen(titles: list[str], kind: str | None, reading: Reading) -> dict[str | None, str | None]:
    """The sheets to show, with their kind if it was given. For a given kind, opening finds the sheet."""
    if kind or not titles:
        return {}
    if isinstance(reading.sheet, Mapping):
        return {title: kind for kind, title in reading.sheet.items()}
    return dict.fromkeys([reading.sheet] if reading.sheet else titles)


def _opened(source: Source, kind: str | None, reading: Reading) -> tuple[Table, str | None]:
    try:
        return open_table(source, kind or ANY_KIND, reading), kind
    except InputError:
        with suppress(InputError):
            if kind in (None, "present") and (saved := saved_plan(source)):
                return saved.table, "present"
        raise


def _report_strangers(sold: pl.Series, goods: Records, table: Table) -> None:
    known = goods.values["product"].unique()
    respelt_ids = list(match_barcodes(sold, known))
    strangers = sold.filter(~sold.is_in(known.implode()) & ~sold.is_in(respelt_ids))
    if len(strangers):
        some = listed([quoted(product) for product in strangers[:3]])
        table.notice(
            f"{len(strangers):,} of its {len(sold):,} products are not in {goods.faults.name}, such as {some}"
        )
