"""The calendar of promotions: a product, its first and last day, and perhaps a store."""

from dataclasses import dataclass

import polars as pl

from shelfspace.options.kinds import Source
from shelfspace.tables.fields import PROMOTIONS
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading
from shelfspace.tables.headers.hints import report, require
from shelfspace.tables.layout.records import Records
from shelfspace.tables.options import Reading

_LENGTHS = {"week": "1w", "month": "1mo", "quarter": "1q", "year": "1y"}


@dataclass(frozen=True)
class PromotionTable:
    name: str
    rows: pl.DataFrame
    """`product`, `start`, `end` and `row`; perhaps `store`, which is blank for every store."""
    heading: Heading


def read_promotions(source: Source, reading: Reading) -> PromotionTable:
    table = open_table(source, "promotions", reading)
    claims = Claims(table, "promotions", reading)
    require(claims, ["product", "start", "end"])
    report(claims)
    records = Records.read(claims, reading, "product")
    for name, way_out in (("product", ""), ("start", ""), ("end", "; for one day, repeat the start")):
        records.columns[name].refuse_blanks(records.values[name], way_out)
    if length := _LENGTHS.get(records.periods["end"] or ""):
        records.values["end"] = records.values["end"].dt.offset_by(length).dt.offset_by("-1d")
    start, end = records.values["start"], records.values["end"]
    records.columns["end"].refuse_at(
        (end < start).fill_null(False),
        lambda at: f"is before the start, {start[at]}; a promotion runs from its start to its end",
    )
    records.faults.check()
    names = [field.name for field in PROMOTIONS if field.name != "store" or records.has("store")]
    return PromotionTable(table.name, records.frame(names), Heading.of(claims))
