"""The rules in force, and whether the tables have what those need."""

import logging

import numpy as np
import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.dimensions import millionths
from shelfspace.model.rules import Rules, zones_in
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.terms import terms_of
from shelfspace.tables import Layout
from shelfspace.tables.table import listed, quoted

_log = logging.getLogger("shelfspace")


def rules_of(layout: Layout, options: ProblemOptions) -> Rules:
    if options.min_cases:
        _check_case_packs(layout)
    if not layout.has("current_facings"):
        _refuse_without_present(layout, options)
    if layout.has("shelf_zone"):
        _check_zones(layout)
    if layout.finger_space and not (layout.has("height") and "height" in layout.shelves):
        _log.warning("--finger-space changes nothing, as it needs a height for both products and shelves")
    return Rules(
        options.min_facings,
        options.min_days_of_supply,
        options.min_cases,
        options.optional,
        options.max_days_of_supply,
        int(millionths(np.array([layout.finger_space]), round_up=True)[0]) if layout.finger_space else 0,
        *terms_of(options),
    )


def _check_case_packs(layout: Layout) -> None:
    if not layout.has("case_pack"):
        raise InputError(f"{layout.products_name}: --min-cases needs a case_pack column")
    if blank := layout.found(["case_pack"], lambda rows: rows.select("case_pack").null_count()).sum().item():
        _log.warning("%s: --min-cases skips %d products without a case_pack", layout.products_name, blank)


def _refuse_without_present(layout: Layout, options: ProblemOptions) -> None:
    needing = {"--max-changes": options.max_changes is not None, "--change-cost": options.change_cost > 0}
    if layout.has("locked"):
        for row in layout.found(["locked", "row"], lambda rows: rows.filter("locked").head(1))["row"].head(1):
            needing[f"{layout.products_name}, row {row}, locked: a lock"] = True
    for what in filter(needing.__getitem__, needing):
        raise InputError(f"{what} needs the present plan: give --present FILE, or a current_facings column")


def _check_zones(layout: Layout) -> None:
    offered = _zones(layout.shelves)
    asked = _zones(layout.found(["shelf_zone"], lambda rows: rows.select("shelf_zone").unique()))
    if unknown := sorted(asked - offered):
        _log.warning(
            "%s: no shelf has the shelf_zone %s; %s has %s",
            layout.products_name,
            listed([quoted(zone) for zone in unknown]),
            layout.shelves_name,
            listed([quoted(zone) for zone in sorted(offered)]) or "no zones",
        )


def _zones(table: pl.DataFrame) -> set[str]:
    return set().union(*map(zones_in, table["shelf_zone"].unique() if "shelf_zone" in table else ()))
