"""The present plan: a table of facings, or any plan that shelfspace saved."""

from dataclasses import dataclass

import polars as pl

from shelfspace.errors import InputError
from shelfspace.options.kinds import Source
from shelfspace.tables.fields import PRESENT
from shelfspace.tables.formats.saved_plans import saved_plan
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.headings import Heading
from shelfspace.tables.headers.hints import report, require
from shelfspace.tables.layout.records import Records
from shelfspace.tables.options import Reading

#: The statuses under which a saved table has a problem's rows, but no plan in them.
_NO_PLAN = ["infeasible", "unsupported", "timeout", "error", "crash", "invalid"]


@dataclass(frozen=True)
class PresentPlan:
    name: str
    rows: pl.DataFrame
    """`product`, `facings` and `row`; perhaps `shelf`, `store` and `category`."""
    heading: Heading
    is_drawing: bool
    """A drawing has one title for each problem, here the `category`, in place of a store and a category."""


def read_present(source: Source, reading: Reading) -> PresentPlan:
    saved = saved_plan(source)
    table = saved.table if saved else open_table(source, "present", reading)
    if {"action", "current_facings", "facings"} <= set(table.headers):
        raise InputError(f"{table.name}: this is a list of changes, not a plan; give the file that -o wrote")
    claims = Claims(table, "present", Reading() if saved else reading)
    require(claims, ["product", "facings"])
    report(claims, unneeded=["status"])
    records = Records.read(claims, reading, "product")
    records.require({"product": ""})
    facings = records.values["facings"]
    if "status" in records.values:
        facings = facings.set(records.values["status"].is_in(_NO_PLAN).fill_null(False), 0)
    records.columns["facings"].refuse_blanks(facings, "; write 0 for a product that has no facing")
    records.refuse_repeats("product", "a product stands on one shelf, so join its rows")
    records.faults.check()
    rows = records.frame([field.name for field in PRESENT]).drop("status", strict=False)
    rows = rows.filter(pl.col("facings").is_not_null())
    return PresentPlan(table.name, rows, Heading.of(claims), bool(saved and saved.is_drawing))
