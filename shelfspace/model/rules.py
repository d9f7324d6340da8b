"""The store's rules, and what they allow each product on each shelf."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.model.blocks import BlockRule
from shelfspace.model.dimensions import whole_at_least, whole_at_most
from shelfspace.model.facing_limits import UNLIMITED, ZONE, FacingLimits, Locks
from shelfspace.model.terms import Charge, Sums

#: The columns of one problem's products or shelves. Lengths are in millionths.
Table = Mapping[str, Any]
_SIZES = (("tall", "height", "height"), ("deep", "depth", "depth"), ("heavy", "weight", "max_weight"))


@dataclass(frozen=True)
class Rules:
    min_facings: int = 0
    min_days_of_supply: float = 0.0
    min_cases: float = 0.0
    optional: bool = False
    max_days_of_supply: float | None = None
    finger_space: int = 0
    constraints: tuple[Sums, ...] = ()
    cost_terms: tuple[Charge, ...] = ()
    blocks: BlockRule | None = None
    is_sorted: bool = False

    def apply(self, products: Table, shelves: Table, mean: Floats) -> tuple[Ints, FacingLimits]:
        """The units behind a facing, by product and shelf, and the limits on facings."""
        if self.finger_space and "height" in shelves:
            heights = shelves["height"]
            lowered = np.where(heights < UNLIMITED, np.maximum(heights - self.finger_space, 0), heights)
            shelves = {**shelves, "height": lowered}
        units = _units_per_facing(products, shelves)
        return units, FacingLimits(
            shape=(units.shape[0], units.shape[1]),
            minimums=self._minimums(products, mean, units),
            optional=products.get("optional", np.bool_(self.optional)),
            maximums={"max_facings": products["max_facings"][:, None]} if "max_facings" in products else {},
            yielding=self._supply_caps(products, mean, units),
            misfits=_misfits(products, shelves),
            locks=_locks(products, shelves),
        )

    def _minimums(self, products: Table, mean: Floats, units: Ints) -> dict[str, Ints]:
        asked = {}
        if "min_facings" in products:
            asked["min_facings"] = products["min_facings"][:, None]
        if self.min_facings:
            asked[f"--min-facings {self.min_facings}"] = np.full((len(units), 1), self.min_facings)
        if days := self.min_days_of_supply:
            asked[f"--min-days-of-supply {days:g}"] = whole_at_least(_facings(days * mean, units))
        if cases := self.min_cases:
            asked[f"--min-cases {cases:g}"] = whole_at_least(_facings(cases * products["case_pack"], units))
        return asked

    def _supply_caps(self, products: Table, mean: Floats, units: Ints) -> dict[str, Ints]:
        days = {}
        if (own := products.get("max_days_of_supply")) is not None:
            days["max_days_of_supply"] = own
        if (usual := self.max_days_of_supply) is not None:
            rule = f"--max-days-of-supply {usual:g}"
            days[rule] = usual if own is None else np.where(np.isnan(own), usual, np.nan)
        return {rule: whole_at_most(_facings(most * mean, units)) for rule, most in days.items()}


def _facings(stock: Floats, units: Ints) -> Floats:
    return stock[:, None] / np.maximum(units, 1)


@lru_cache(maxsize=1024)
def zones_in(cell: str | None) -> frozenset[str]:
    return frozenset(filter(None, (zone.strip().casefold() for zone in (cell or "").split("|"))))


@lru_cache(maxsize=4096)
def _is_barred(wanted: str | None, offered: str | None) -> bool:
    return bool(zones_in(wanted)) and zones_in(wanted).isdisjoint(zones_in(offered))


def _misfits(products: Table, shelves: Table) -> dict[str, Flags]:
    misfits = {
        cause: products[size][:, None] > shelves[limit]
        for cause, size, limit in _SIZES
        if size in products and limit in shelves
    }
    if ZONE in products:
        offered = np.array(shelves.get(ZONE, [None] * len(shelves["shelf"])), object)
        wanted = np.array(products[ZONE], object)[:, None]
        misfits[ZONE] = np.frompyfunc(_is_barred, 2, 1)(wanted, offered).astype(bool)
    return misfits


def _locks(products: Table, shelves: Table) -> Locks | None:
    """`locked` stands for the present facings and shelf, where the two columns of their own are blank."""
    if products.keys().isdisjoint(("locked", "locked_facings", "locked_shelf")):
        return None
    count = products["width"].size
    facings, blank = products.get("locked_facings", np.full(count, -1)), (None,) * count
    homes: dict[int, str] = {at: name for at, name in enumerate(products.get("locked_shelf", ())) if name}
    if "locked" in products and (as_now := products["locked"]).any():
        facings = np.where(as_now & (facings < 0), products["current_facings"], facings)
        present = products.get("current_shelf", blank)
        homes = {at: present[at] for at in np.flatnonzero(as_now).tolist()} | homes
    if not homes and (facings < 0).all():
        return None
    fewest = facings.clip(0)
    most = np.where(facings < 0, UNLIMITED, facings)[:, None].repeat(len(shelves["shelf"]), axis=1)
    for product, name in homes.items():
        fewest[product] += facings[product] < 0
        if name in shelves["shelf"]:
            most[product] *= [shelf == name for shelf in shelves["shelf"]]
    return Locks(fewest[:, None], most)


def _units_per_facing(products: Table, shelves: Table) -> Ints:
    """u = ⌊shelf depth / depth⌋ × min(max_stack, ⌊shelf height / height⌋), or as given; then any cap."""
    units = np.ones((products["width"].size, shelves["width"].shape[-1]), np.int64)
    if "max_stack" in products:
        units *= products["max_stack"][:, None]
        units = np.minimum(units, _times_it_fits("height", products, shelves, unknown=UNLIMITED))
    if "depth" in products:
        units *= _times_it_fits("depth", products, shelves, unknown=1)
    if "units_per_facing" in products:
        given = products["units_per_facing"][:, None]
        units = np.where(given > 0, given, units)
    if "max_units_per_facing" in products:
        units = np.minimum(units, products["max_units_per_facing"][:, None])
    if "max_units_per_facing" in shelves:
        units = np.minimum(units, shelves["max_units_per_facing"])
    return units


def _times_it_fits(size: str, products: Table, shelves: Table, unknown: int) -> Any:
    if size not in products or size not in shelves:
        return unknown
    sizes, limits = products[size][:, None], shelves[size]
    return np.where((sizes > 0) & (limits < UNLIMITED), limits // np.maximum(sizes, 1), unknown)
