"""The products and their shelves, checked and in one unit."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

import polars as pl

from shelfspace.errors import Incomplete, InputError, Need
from shelfspace.options.kinds import Source
from shelfspace.tables.fields import DEVIATION, MEAN, PRODUCTS, SHARED_CATEGORY, SHELVES, Field
from shelfspace.tables.formats.frames import memory_table
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading, check_columns
from shelfspace.tables.headers.hints import needs, report
from shelfspace.tables.layout.columns import Cells, every_column
from shelfspace.tables.layout.conversion import to_common_units
from shelfspace.tables.layout.daily import assume_deviation, period_needs, to_daily
from shelfspace.tables.layout.orientation import check_orientations, oriented
from shelfspace.tables.layout.present import PresentPlan, read_present
from shelfspace.tables.layout.records import Records, repeats
from shelfspace.tables.names import respelt
from shelfspace.tables.options import Reading
from shelfspace.tables.table import listed, quoted

_MISSING = {
    "width": Need(", or give all products one with --width", ("--width", "LENGTH")),
    "days_to_delivery": Need(
        ", or give all products one with --days-to-delivery", ("--days-to-delivery", "DAYS")
    ),
    MEAN: Need(", or give a sales history with --sales", ("--sales", "FILE")),
}
_NO_SHELF = Need(
    "Give the shelf's width with --shelf-width, or a table of shelves with --shelves",
    ("--shelf-width", "WIDTH"),
)
_BLANK = {
    "product": "",
    "width": "; fill it in, or give --width",
    "days_to_delivery": "; fill it in, or give --days-to-delivery",
}
_BLANK_DEMAND = {MEAN: "", DEVIATION: "; fill it in, or give --variance-ratio"}


@dataclass(frozen=True)
class Layout:
    """Both frames are in file order, with our column names and `row`, the number that the user sees."""

    products: pl.DataFrame
    shelves: pl.DataFrame
    unit: str | None
    """The unit of all lengths, or None if nobody stated that of the products' widths."""
    products_name: str
    shelves_name: str
    headings: tuple[Heading, ...] = ()
    written: Mapping[str, Cells] = field(default_factory=dict)
    """For each header of the product table, ignored ones too: what gives its cells in some `row`s."""
    present: PresentPlan | None = None
    finger_space: float = 0.0
    block_tolerance: float = 0.0


def read_layout(
    products: Source,
    *,
    shelves: Source | None,
    shelf_width: float | str | Decimal | None,
    reading: Reading,
    with_sales: bool = False,
    present: Source | None = None,
    finger_space: float | str | Decimal | None = None,
    block_tolerance: float | str | Decimal | None = None,
    all_columns: bool = False,
) -> Layout:
    """Read and check both tables. `with_sales` says that the demand will come from a sales history."""
    if shelves is not None and shelf_width is not None:
        raise InputError("Give either --shelf-width or --shelves, not both")
    product_table = open_table(products, "products", reading)
    shelf_claims = (
        None if shelves is None else Claims(open_table(shelves, "shelves", reading), "shelves", reading)
    )
    fields = product_fields(shelf_claims is not None and "category" in shelf_claims)
    claims = Claims(product_table, "products", reading, fields)

    lacking = product_needs(
        claims, with_sales, shelf_claims.table.headers if shelf_claims is not None else ()
    )
    headings = [Heading.of(claims)]
    if shelf_claims is not None:
        lacking += needs(shelf_claims, ["width"], beside=product_table.headers)
        headings.append(Heading.of(shelf_claims))
    elif shelf_width is None:
        lacking.append(_NO_SHELF)
    if lacking:
        raise Incomplete(*lacking)
    if plan := None if present is None else read_present(present, reading):
        headings.append(plan.heading)
    check_columns(reading, headings, ["sales", "promotions"] if with_sales else [])
    report(
        claims, unneeded=[MEAN, DEVIATION] * with_sales + ["current_facings", "current_shelf"] * bool(plan)
    )

    goods = Records.read(claims, reading, "product")
    as_written = dict(goods.values)
    if shelf_claims is None:
        boards = _flag_records("--shelf-width", shelf_width, "shelves", reading)
    else:
        report(shelf_claims, unneeded=[name for name in ("height", "depth") if name not in claims])
        boards = Records.read(shelf_claims, reading, "shelf")
    fallback = [] if reading.width is None else [_flag_records("--width", reading.width, "products", reading)]
    lengths = {"--finger-space": finger_space, "--block-tolerance": block_tolerance}
    gaps = {
        flag: _flag_records(flag, length, "shelves", reading, "height")
        for flag, length in lengths.items()
        if length is not None
    }
    try:
        unit = to_common_units([goods, *fallback, boards, *gaps.values()], reading.unit)
    except InputError:
        _check(goods, boards)  # A cell that is no number has no unit either, and is the better thing to say.
        raise
    for records in fallback:
        goods.fill("width", records.values["width"][0])
    _complete_products(goods, reading, with_sales)
    _complete_shelves(boards)
    check_orientations(goods, boards, unit)
    _check(goods, boards, *fallback, *gaps.values())
    match_names(goods, boards)
    return Layout(
        oriented(goods.frame([field.name for field in PRODUCTS])),
        boards.frame([field.name for field in SHELVES]),
        unit,
        goods.faults.name,
        boards.faults.name,
        tuple(headings),
        every_column(goods, as_written, reading, wanted=all_columns),
        plan,
        *(gaps[flag].values["height"][0] if flag in gaps else 0.0 for flag in lengths),
    )


def product_fields(shelves_have_category: bool) -> tuple[Field, ...]:
    """A category's id or a department is the products' category only if the shelves have one too."""
    return tuple(
        SHARED_CATEGORY if shelves_have_category and one.name == "category" else one for one in PRODUCTS
    )


def read_alone(claims: Claims, with_sales: bool) -> tuple[Records, str | None]:
    """One table of any kind but sales, checked as far as it can be by itself, and the unit of its lengths."""
    report(claims, unneeded=[*_MISSING, "status", *[DEVIATION] * with_sales])
    records = Records.read(claims, claims.reading, "product" if "product" in claims else "shelf")
    if claims.kind == "products":
        _complete_products(records, claims.reading, with_sales or MEAN not in claims)
    elif claims.kind == "shelves":
        _complete_shelves(records)
    _check(records)
    stated = records.units.get("width", claims.reading.unit)
    return records, ", ".join(stated.drop_nulls().unique().sort()) if isinstance(
        stated, pl.Series
    ) else stated


def product_needs(claims: Claims, with_sales: bool, beside: Collection[str] = ()) -> list[Need]:
    """All that the products lack, and that no flag stands in for."""
    reading = claims.reading
    given = {"width": reading.width, "days_to_delivery": reading.days_to_delivery, MEAN: with_sales or None}
    names = ["product", *(name for name, value in given.items() if value is None)]
    return [*([] if with_sales else period_needs(claims)), *needs(claims, names, _MISSING, beside)]


def match_names(products: Records, shelves: Records) -> None:
    """Stores and categories are spelt as the products have them, and shelves as their own table does."""
    for name in ("current_shelf", "locked_shelf"):
        if name in products.values and "shelf" in shelves.values:
            cells, source = products.values[name], products.faults.name
            products.values[name] = respelt(cells, source, "shelf", shelves.values["shelf"])
    if not (
        keys := [name for name in ("store", "category") if name in products.values and name in shelves.values]
    ):
        return
    changes = pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift()))
    places = products.frame(keys).filter(changes)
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


def _complete_products(products: Records, reading: Reading, with_sales: bool) -> None:
    if reading.days_to_delivery is not None:
        products.fill("days_to_delivery", float(reading.days_to_delivery))
    for name, flag in (("width", reading.width), ("days_to_delivery", reading.days_to_delivery)):
        unused = (
            flag is not None and name in products.columns and not products.columns[name].cells.null_count()
        )
        if unused:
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
    products.refuse_repeats("product", "remove one, or tell them apart with a store or category column")


def _complete_shelves(shelves: Records) -> None:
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


def _check(*tables: Records) -> None:
    """Report the faults of all tables at once."""
    if faults := [fault for records in tables for fault in records.faults.needs()]:
        raise Incomplete(*faults) from None
