"""The products or the shelves, with each column parsed and checked by itself."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from shelfspace import spool
from shelfspace.errors import InputError
from shelfspace.tables import limits
from shelfspace.tables.cells.column import Column, blanks
from shelfspace.tables.cells.dates import column_dates, shared_order
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.cells.numbers import check_range, parse_numbers
from shelfspace.tables.cells.text import parse_flags, parse_text
from shelfspace.tables.cells.totals import Roles, data_slices
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.names import respelt
from shelfspace.tables.options import Reading
from shelfspace.tables.whole import Whole

_NUMERIC = ("number", "count")
_SPARE, _USUAL_COLUMNS = "spare ", 8


@dataclass
class Records:
    claims: Claims
    rows: pl.Series
    faults: Faults
    columns: dict[str, Column]
    values: dict[str, pl.Series] = field(default_factory=dict)
    units: dict[str, pl.Series | str] = field(default_factory=dict)
    """For a length or weight that states units: the one unit of all its values, or the unit of each."""
    periods: dict[str, str | None] = field(default_factory=dict)
    """For dates that are spelt as weeks or months: which. Each is held as its first day."""
    spare: pl.DataFrame | None = None
    """In a slice: the `row`, and those of the ignored columns that were asked for."""

    @property
    def whole(self) -> Whole:
        return self.claims.table.whole

    @classmethod
    def read(cls, claims: Claims, reading: Reading, key: str | None) -> "Records":
        [records] = cls.slices(claims, reading, key)
        return records

    @classmethod
    def slices(
        cls, claims: Claims, reading: Reading, key: str | None, spare: Collection[int] = ()
    ) -> Iterator["Records"]:
        """Several, which share their `faults`, within `Whole.settled`; and otherwise one."""
        table, faults = claims.table, Faults(claims.table.name)
        roles = Roles(
            claims[key].position if key and key in claims else None,
            [claim.position for claim in claims.values() if claim.meaning.field.holds in _NUMERIC],
            [claims[name].position for name in ("name", "brand") if name in claims],
        )
        is_empty = True
        for frame in table.whole.each(data_slices(_frames(claims, spare), table, roles)):
            is_empty = False
            yield cls._parsed(frame, claims, reading, faults)
        if is_empty:
            raise InputError(f"{table.name}: there are no rows below the header")

    @classmethod
    def _parsed(cls, frame: pl.DataFrame, claims: Claims, reading: Reading, faults: Faults) -> "Records":
        table = claims.table
        fields = {name: claim.meaning.field for name, claim in claims.items()}
        figures = [name for name in claims if fields[name].holds in _NUMERIC]
        columns = {name: Column(frame, one.position, one.header, faults) for name, one in claims.items()}
        records = cls(claims, frame["row"].cast(pl.Int64), faults, columns)
        if table.whole.is_sliced:
            records.spare = frame.select("row", f"^{_SPARE}.*$").rename(
                lambda name: name.removeprefix(_SPARE)
            )
        dated = [column for name, column in columns.items() if fields[name].holds == "date"]
        order = reading.date_order or shared_order(dated, table)
        for name, column in columns.items():
            if (holds := fields[name].holds) == "flag":
                records.values[name] = column.spread(parse_flags(column))
            elif holds == "date":
                records.values[name], records.periods[name] = column_dates(column, table, order)
            elif holds not in _NUMERIC:
                texts = parse_text(column, identifier=holds != "text", guarded=table.separator is not None)
                texts = column.spread(texts).alias(name)
                records.values[name] = (
                    respelt(texts, table.name, name, whole=table.whole) if holds == "name" else texts
                )
        parsed = parse_numbers([(columns[name], fields[name]) for name in figures], table, reading.decimal)
        for name, numbers in zip(figures, parsed, strict=True):
            check_range(columns[name], fields[name], numbers.values)
            counted = fields[name].holds == "count"
            records.values[name] = numbers.values.cast(pl.Int64, strict=False) if counted else numbers.values
            unit = claims[name].meaning.unit
            if table.whole.any(("has units", name), numbers.units is not None):
                units = blanks(frame.height, pl.String) if numbers.units is None else numbers.units
                records.units[name] = units.fill_null(unit) if unit else units
            elif unit:
                records.units[name] = unit
        return records

    def has(self, name: str) -> bool:
        """Whether the column is there with anything in it."""
        if name not in self.values:
            return False
        refused = name in self.columns and self.columns[name].refused is not None
        return self.whole.any(("filled", name), refused or self.values[name].null_count() < len(self.rows))

    def stated_units(self, name: str) -> set[str]:
        units = self.units.get(name)
        if isinstance(units, pl.Series):
            return self.whole.union(("units", name), units.unique().drop_nulls())
        return {units} if units else set()

    def require(self, ways_out: Mapping[str, str]) -> None:
        """Refuse blanks in these columns, and in a store or category that some rows have."""
        for name in ("store", "category"):
            if self.has(name):
                self.columns[name].refuse_blanks(self.values[name])
            else:
                self.values.pop(name, None)
        for name, way_out in ways_out.items():
            if name in self.columns:
                self.columns[name].refuse_blanks(self.values[name], way_out)

    def fill(self, name: str, value: float | pl.Series) -> None:
        given = self.values[name] if name in self.values else blanks(len(self.rows), pl.Float64)
        self.values[name] = given.fill_null(value)

    def within_problem(self, *columns: pl.Series) -> pl.DataFrame:
        """The columns beside the store and category, which together must not repeat."""
        keys = [self.values[name] for name in ("store", "category") if name in self.values]
        return pl.DataFrame({str(at): column for at, column in enumerate([*keys, *columns])})

    def refuse_repeats(self, name: str, way_out: str) -> None:
        keys = self.within_problem(self.values[name])
        if not repeats(keys):
            return
        first = keys.with_columns(self.rows).select(pl.col("row").min().over(keys.columns)).to_series()
        again = (first != self.rows) & self.values[name].is_not_null()
        scope = " and ".join(key for key in ("store", "category") if key in self.values)
        self.columns[name].refuse_at(
            again,
            lambda at: f"is a duplicate of row {first[at]}{scope and f' in the same {scope}'}; {way_out}",
        )

    def frame(self, order: Sequence[str]) -> pl.DataFrame:
        named = [self.values[name].alias(name) for name in order if name in self.values]
        return pl.DataFrame([*named, self.rows])


def _frames(claims: Claims, spare: Collection[int]) -> Iterator[pl.DataFrame]:
    # The first column is where a totals row has its label, even if nothing else there is read.
    table, positions = claims.table, sorted({0, *(claim.position for claim in claims.values())})
    if not (table.slices and table.whole.is_sliced):
        frame = table.load(positions)
        limits.check(table.name, frame.height, limits.ROWS[claims.kind], "rows")
        yield frame
        return
    loaded = sorted({*positions, *spare})
    for frame in table.slices(loaded, slice_rows(len(loaded)), table.whole):
        yield frame.select(
            "row", *map(str, positions), *(pl.col(str(at)).alias(f"{_SPARE}{at}") for at in spare)
        )


def slice_rows(columns: int) -> int:
    """A slice of a wide table has fewer rows."""
    return 1 + spool.SLICE_ROWS * _USUAL_COLUMNS // max(columns, _USUAL_COLUMNS)


def repeats(keys: pl.DataFrame) -> bool:
    """False if all rows differ. Hashing is much the leaner way to know, and is wrong only towards True."""
    return (keys.to_series() if keys.width == 1 else keys.hash_rows()).n_unique() < keys.height
