"""Which shelves stand above each other, and which bays count as one."""

import logging
from itertools import groupby
from operator import itemgetter
from typing import Any

import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.rules import zones_in
from shelfspace.tables import Layout

_SAME = ("level", "height", "depth")
#: Where joined shelves differ in one of these, the least counts.
_STRICTEST = ("max_weight", "max_units_per_facing", "demand_factor")
_Shelf = dict[str, Any]
_log = logging.getLogger("shelfspace")


def with_walk(shelves: pl.DataFrame) -> pl.DataFrame:
    """Add each shelf's `bay_number`, and its turn in the `walk` through the bays, each from the bottom up.

    Bays come in order of appearance, and a level that comes again starts another. Shelves without a level
    stand above the others, as listed.
    """
    if "bay" not in shelves and "level" not in shelves:
        return shelves
    place = _places(shelves).with_row_index()
    again = pl.int_range(pl.len()).over("problem", "bay", "level") * pl.col("level").is_not_null()
    place = place.with_columns(again=again).with_columns(
        bay_number=pl.col("index").min().over("problem", "bay", "again").cast(pl.Int64)
    )
    walk = place.sort("bay_number", "level", "index", nulls_last=True)["index"].arg_sort().cast(pl.Int64)
    return shelves.with_columns(bay_number=place["bay_number"], walk=walk)


def _places(shelves: pl.DataFrame) -> pl.DataFrame:
    known = (
        pl.col(name) if name in shelves else pl.lit(None, pl.Int64).alias(name) for name in ("bay", "level")
    )
    return shelves.select("problem", "row", *known)


def check_levels(layout: Layout, shelves: pl.DataFrame, flag: str) -> None:
    """Refuse a bay whose shelves could stand in any order."""
    stacked = _places(shelves).filter(pl.len().over("problem", "bay") > 1)
    need = f"{flag} needs to know which shelves stand above each other"
    if stacked.height and "level" not in shelves:
        raise InputError(
            f"{layout.shelves_name}: {need}: add a level column, with 1 for the lowest shelf, and a bay "
            "column if there are several bays"
        )
    for row in stacked.filter(pl.col("level").is_null())["row"].head(1):
        raise InputError(f"{layout.shelves_name}, row {row}, level: is blank, but {need}; fill it in")
    twice = stacked.with_columns(first=pl.col("row").first().over("problem", "bay", "level"))
    for _, row, bay, level, first in twice.filter(pl.col("row") != pl.col("first")).head(1).iter_rows():
        where, cure = ("", "add a bay column") if bay is None else (f' of bay "{bay}"', "change its bay")
        raise InputError(
            f"{layout.shelves_name}, row {row}, level: row {first} is level {level:g}{where} too, but "
            f"{need}; give each shelf its own level, or {cure}"
        )


def join_bays(layout: Layout, shelves: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The shelves with like neighbours as one, named `A1+B1`; and the `joined` name of each old shelf."""
    check_levels(layout, shelves, "--join-bays")
    runs: list[list[list[_Shelf]]] = []
    walked = with_walk(shelves).sort("walk").to_dicts() if "bay" in shelves else []
    for _, bay in groupby(walked, itemgetter("bay_number")):
        own = list(bay)
        if runs and _outline(runs[-1][-1]) == _outline(own):
            runs[-1].append(own)
        else:
            runs.append([own])
    if all(len(run) == 1 for run in runs):
        _log.warning(
            "%s: --join-bays changes nothing, as no two neighbouring bays agree in their shelves' level, "
            "height and depth",
            layout.shelves_name,
        )
        return shelves, shelves.with_columns(joined="shelf")
    levels = [list(parts) for run in runs for parts in zip(*run, strict=True)]
    joined = list(map(_as_one, levels))
    unlike = (name for name in (*_STRICTEST, "shelf_zone") if name in shelves)
    for name in unlike:
        if any(part[name] != parts[0][name] for parts in levels for part in parts):
            _log.warning(
                "%s: joined shelves differ in %s, so the strictest counts", layout.shelves_name, name
            )
    renamed = [
        part | {"joined": new["shelf"]} for parts, new in zip(levels, joined, strict=True) for part in parts
    ]
    return pl.DataFrame(joined, shelves.schema), pl.DataFrame(
        renamed, {**shelves.schema, "joined": pl.String}
    )


def _outline(bay: list[_Shelf]) -> list[list[object]]:
    return [[shelf.get(name) for name in ("problem", *_SAME)] for shelf in bay]


def _as_one(parts: list[_Shelf]) -> _Shelf:
    shelf = parts[0] | {"width": sum(part["width"] for part in parts)}
    if len(parts) == 1:
        return shelf
    shelf |= {name: "+".join(part[name] or "" for part in parts) for name in ("shelf", "bay")}
    for name in filter(shelf.__contains__, _STRICTEST):
        cells = [1.0 if part[name] is None and name == "demand_factor" else part[name] for part in parts]
        shelf[name] = min((cell for cell in cells if cell is not None), default=None)
    if "shelf_zone" in shelf:
        shared = frozenset.intersection(*(zones_in(part["shelf_zone"]) for part in parts))
        shelf["shelf_zone"] = "|".join(sorted(shared)) or None
    return shelf
