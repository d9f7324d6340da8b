"""The cells of the products and their shelves: completed, checked, and brought to one unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from shelfspace.errors import Incomplete, InputError
from shelfspace.tables.cells.column import Column
from shelfspace.tables.fields import DEVIATION, MEAN, PRODUCTS, SHELVES
from shelfspace.tables.formats.frames import memory_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.hints import report
from shelfspace.tables.layout.checked import Layout
from shelfspace.tables.layout.columns import every_column, readers, spare_columns, with_columns
from shelfspace.tables.layout.conversion import to_common_units
from shelfspace.tables.layout.daily import assume_deviation, to_daily
from shelfspace.tables.layout.orientation import check_orientations, oriented
from shelfspace.tables.layout.records import Records, repeats
from shelfspace.tables.layout.stored import StoredRows
from shelfspace.tables.names import respelt
from shelfspace.tables.options import Reading
from shelfspace.tables.table import listed, quoted

_BLANK = {
    "product": "",
    "width": "; fill it in, or give --width",
    "days_to_delivery": "; fill it in, or give --days-to-delivery",
}
KEYS = ("store", "category")
_REPEATED = "remove one, or tell them apart with a store or category column"
_BLANK_DEMAND = {MEAN: "", DEVIATION: "; fill it in, or give --variance-ratio"}


@dataclass(frozen=True)
class Contents:
    """The cells of both tables, whose headers are settled."""

    products: Claims
    shelves: Claims | None
    shelf_width: object
    lengths: Mapping[str, object]
    with_sales: bool
    all_columns: bool

    def read(self) -> Layout:
        claims, whole = self.products, self.products.table.whole
        spare = spare_columns(claims, claims.table.height, wanted=self.all_columns) if whole.is_sliced else []
        shelves = refusal = stored = None
        for goods in Records.slices(claims, claims.reading, "product", spare):
            shelves = shelves or self._shelves()
            boards, as_written = replace(shelves, values=dict(shelves.values)), dict(goods.values)
            try:
                unit, flags = self._complete(goods, boards)
            except InputError as error:  # Later slices may yet show that nothing is wrong.
                refusal = error
                continue
            columns = every_column(goods, as_written, wanted=self.all_columns)
            products = oriented(goods.frame([field.name for field in PRODUCTS]))
            if whole.is_sliced:
                products, whereabouts = with_columns(products, columns, goods)
                if not whole.is_stale:
                    stored = stored or StoredRows(products)
                    stored.add(_without_faulty_ids(products, goods))
        if refusal:
            raise refusal
        if stored and not whole.is_stale:
            _refuse_stored_repeats(stored, goods)
        check_faults(goods, boards, *flags.values())
        _match_places(products := stored.places if stored else products, boards)
        finger_space, tolerance = (
            flags[flag].values["height"][0] if flag in flags else 0.0 for flag in self.lengths
        )
        return Layout(
            products,
            boards.frame([field.name for field in SHELVES]),
            unit,
            goods.faults.name,
            boards.faults.name,
            written={} if stored else readers(columns, goods.rows),
            finger_space=finger_space,
            block_tolerance=tolerance,
            stored=stored,
            whereabouts=whereabouts if stored else {},
        )

    def _shelves(self) -> Records:
        if self.shelves is None:
            boards = _flag_records("--shelf-width", self.shelf_width, "shelves", self.products.reading)
        else:
            report(self.shelves, unneeded=[name for name in ("height", "depth") if name not in self.products])
            boards = Records.read(self.shelves, self.shelves.reading, "shelf")
        complete_shelves(boards)
        return boards

    def _complete(self, goods: Records, boards: Records) -> tuple[str | None, dict[str, Records]]:
        """Return the unit, and the lengths that flags gave."""
        reading = self.products.reading
        fallback = {}
        if reading.width is not None:
            fallback["--width"] = _flag_records("--width", reading.width, "products", reading)
        gaps = {
            flag: _flag_records(flag, length, "shelves", reading, "height")
            for flag, length in self.lengths.items()
            if length is not None
        }
        try:
            unit = to_common_units([goods, *fallback.values(), boards, *gaps.values()], reading.unit)
        except InputError:
            # A cell that is no number has no unit either, and is the better thing to say.
            check_faults(goods, boards)
            raise
        for records in fallback.values():
            goods.fill("width", records.values["width"][0])
        complete_products(goods, reading, self.with_sales)
        check_orientations(goods, boards, unit)
        _match_shelves(goods, boards)
        return unit, fallback | gaps


def _without_faulty_ids(products: pl.DataFrame, goods: Records) -> pl.DataFrame:
    """A cell has one fault at most, so these are no duplicates."""
    refused = goods.columns["product"].refused
    return products if refused is None else products.with_columns(products["product"].set(refused, None))


def _refuse_stored_repeats(stored: StoredRows, last: Records) -> None:
    for rows in stored.slices(stored.places, ["product", "row"]):
        if repeats(rows.drop("row")):
            rows = rows.sort("row")
            column = Column(rows.rename({"product": "0"}), 0, last.columns["product"].header, last.faults)
            records = replace(last, rows=rows["row"], columns={"product": column}, values=rows.to_dict())
            records.refuse_repeats("product", _REPEATED)


def match_names(products: Records, shelves: Records) -> None:
    """Stores and categories are spelt as the products have them, and shelves as their own table does."""
    _match_shelves(products, shelves)
    _match_places(products.frame(KEYS), shelves)


def _match_shelves(products: Records, shelves: Records) -> None:
    for name in ("current_shelf", "locked_shelf", "preferred_shelf"):
        if name in products.values and "shelf" in shelves.values:
            cells, source = products.values[name].alias(name), products.faults.name
            products.values[name] = respelt(cells, source, "shelf", shelves.values["shelf"], products.whole)


def _match_places(products: pl.DataFrame, shelves: Records) -> None:
    if not (keys := [name for name in KEYS if name in products and name in shelves.values]):
        return
    places = products.select(keys).filter(pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift())))
    for name in keys:
        shelves.values[name] = respelt(shelves.values[name], shelves.faults.name, name, places[name])
    spare = shelves.frame(keys).join(places, keys, "anti", maintain_order="left")
    whose = [" ".join(map(quoted, key)) for key in spare.select(keys).unique(maintain_order=True).rows()]
    shelves.claims.table.set_aside(
        spare["row"], f"for a {' and '.join(keys)} without products, {listed(whose, 5)}"
    )


def _flag_records(flag: str, width: object, kind: str, reading: Reading, name: str = "width") -> Records:
    """A length from a flag, read as a table of one cell so that it may be spelt as any cell may."""
    if not isinstance(width, str) and hasattr(width, "__len__"):
        several = "; give several with --shelves" * (name == "width")
        raise InputError(f"{flag} must be one length, such as 200 or 1.2m{several}")
    if not str(width).strip():
        raise InputError(f"{flag} is empty; give a length, such as 200 or 1.2m")
    table = replace(memory_table({name: [width]}, kind), name=flag)
    records = Records.read(Claims(table, kind, Reading()), reading, None)
    records.require({name: ""})
    records.faults.check()
    return records


def complete_products(products: Records, reading: Reading, with_sales: bool) -> None:
    if reading.days_to_delivery is not None:
        products.fill("days_to_delivery", float(reading.days_to_delivery))
    for name, flag in (("width", reading.width), ("days_to_delivery", reading.days_to_delivery)):
        if flag is None or name not in products.columns:
            continue
        blanks = products.whole.gathered(("blank", name), products.columns[name].cells.null_count())
        if blanks and not any(blanks):
            option = name.replace("_", "-")
            products.claims.table.notice(f"--{option} only fills blanks, and the products have their own")
    to_daily(products, reading, with_sales)
    if with_sales:
        products.require(_BLANK)
    else:
        spread_given = products.has(DEVIATION) and reading.variance_ratio is None
        assume_deviation(products, reading)
        products.require(_BLANK | (_BLANK_DEMAND if spread_given else {MEAN: ""}))
    if "min_facings" in products.values and "max_facings" in products.values:
        least, most = products.values["min_facings"], products.values["max_facings"]
        products.columns["min_facings"].refuse_at(
            (least > most) & (most >= 0),
            lambda at: f"is above max_facings, {most[at]}; lower min_facings or raise max_facings",
        )
    if not products.whole.is_sliced:
        products.refuse_repeats("product", _REPEATED)


def complete_shelves(shelves: Records) -> None:
    shelves.require({"width": ""})
    if not shelves.has("shelf"):
        shelves.values.pop("shelf", None)
        return
    shelves.columns["shelf"].refuse_blanks(shelves.values["shelf"])
    # An id may name a whole fixture, or count from 1 in each bay.
    for part in ("bay", "level"):
        ids = shelves.values["shelf"]
        if part in shelves.values and repeats(keys := shelves.within_problem(ids)):
            place = shelves.values[part].cast(pl.String)
            places = pl.col("place").n_unique().over(keys.columns)
            differs = keys.with_columns(place=place).select(places > 1).to_series()
            longer = place + "-" + ids if part == "bay" else ids + "-" + place
            shelves.values["shelf"] = longer.zip_with(differs & place.is_not_null(), ids)
    shelves.refuse_repeats("shelf", "give each shelf its own id, or its own bay and level")


def check_faults(*tables: Records) -> None:
    """Report the faults of all tables at once."""
    if faults := [fault for records in tables for fault in records.faults.needs()]:
        raise Incomplete(*faults) from None
