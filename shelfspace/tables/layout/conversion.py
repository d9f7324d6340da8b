"""Bringing the lengths of products and shelves to one unit, and their weights to one."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from shelfspace.errors import Incomplete, Need
from shelfspace.tables.headers.wishes import flag
from shelfspace.tables.layout.records import Records
from shelfspace.tables.table import quoted
from shelfspace.tables.units import LENGTH, SHARE, TIME, WEIGHT, Measure


@dataclass(frozen=True)
class _Part:
    """One column of lengths or weights."""

    records: Records
    name: str

    @property
    def stated(self) -> set[str]:
        return self.records.stated_units(self.name)

    @property
    def bare(self) -> bool:
        """Whether some value has no unit."""
        units, values = self.records.units.get(self.name), self.records.values[self.name]
        is_bare = units is None or (not isinstance(units, str) and units.null_count() > values.null_count())
        return self.records.whole.any(("bare", self.name), is_bare)

    @property
    def is_flag(self) -> bool:
        return self.records.faults.name.startswith("--")

    def __str__(self) -> str:
        source = self.records.faults.name
        return source if self.is_flag else f"{quoted(self.records.columns[self.name].header)} in {source}"

    def convert(self, measure: Measure, bare_unit: str, target: str) -> None:
        units, values = self.records.units.get(self.name, bare_unit), self.records.values[self.name]
        if isinstance(units, str):
            if units == target:
                return
            values = values * measure.sizes[units]
        else:
            values = values * units.fill_null(bare_unit).replace_strict(
                measure.sizes, return_dtype=pl.Float64
            )
        # 0.07 m is 70 mm, not 70.00000000000001.
        values = (values / measure.sizes[target]).round_sig_figs(14)
        most = self.records.claims[self.name].meaning.field.most
        self.records.columns[self.name].refuse(values > most, f"is too large; the limit is {most:g} {target}")
        self.records.values[self.name] = values


def to_common_units(tables: Sequence[Records], given: str | None) -> str | None:
    """Convert in place, and return the unit of the lengths. `tables` starts with the products."""

    def parts(*names: str) -> list[_Part]:
        return [_Part(records, name) for records in tables for name in names if records.has(name)]

    for part in parts("days_to_delivery"):
        part.convert(TIME, "days", "days")
    for part in parts("space_elasticity", "demand_factor"):
        part.convert(SHARE, "whole", "whole")
    _convert(parts("weight", "max_weight"), WEIGHT, None, None)

    widths = parts("width")
    own = widths[0].stated if widths else set()
    unit = min(own, key=LENGTH.sizes.__getitem__) if own else given
    usual = unit if len(own) == 1 and not widths[0].bare else None
    for dimension in (widths, parts("height"), parts("depth")):
        _convert(dimension, LENGTH, unit, given, usual)
    return unit


def _convert(
    parts: list[_Part], measure: Measure, target: str | None, given: str | None, usual: str | None = None
) -> None:
    """Convert the columns that are compared with each other. `usual` is the unit of all product widths."""
    stated = set().union(*(part.stated for part in parts))
    if not stated and not given:
        return
    for part in parts:
        if part.bare and not given:
            if not usual or not (part.is_flag or stated == {usual}):
                raise Incomplete(_unknown_unit(part, parts, measure))
            if not part.is_flag:
                header = quoted(part.records.columns[part.name].header)
                part.records.claims.table.notice(f"{header} is taken to be in {usual}; if not, add --unit")
    target = target or min(stated)
    for part in parts:
        part.convert(measure, given or usual or target, target)


def _unknown_unit(part: _Part, parts: list[_Part], measure: Measure) -> Need:
    other = part if part.stated else next(other for other in parts if other.stated)
    unit = min(other.stated)
    way_out = "--unit mm, --unit cm or --unit in"
    if measure is not LENGTH:
        way_out = flag(f"{part.name}_{unit}", part.records.columns[part.name].header)
    contrast = f"some of {part} is in {unit} and some has no unit"
    if other is not part:
        contrast = f"{other} is in {unit}, but {part} has no unit"
    return Need(
        f"{contrast}; say which unit that is, as in {way_out}", ("--unit", "UNIT") * (measure is LENGTH)
    )
