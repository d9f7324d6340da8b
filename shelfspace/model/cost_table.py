"""Each product's cost for each shelf and number of facings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from shelfspace.errors import Unsupported
from shelfspace.model.arrays import Flags, Floats, FrozenArrays, Ints
from shelfspace.model.demand import Demand

MAX_ENTRIES = 40_000_000
_BLOCK = 16_000


@dataclass(frozen=True, eq=False)
class CostTable(FrozenArrays):
    """Product i with z facings on shelf s costs `costs[start[i, s] + min(z, last[i, s])]`.

    A row runs from 0 facings to `last`, where the maximum is reached or more facings save nothing.
    A number of facings below the product's minimum costs infinity.
    """

    costs: Floats
    start: Ints
    last: Ints

    def row(self, product: int, shelf: int = 0) -> Floats:
        """One product's costs, indexed by its facings."""
        start = self.start[product, shelf]
        return self.costs[start : start + self.last[product, shelf] + 1]

    def entries(self) -> tuple[Ints, Ints, Ints]:
        """The product, facings and shelf of each entry of `costs`."""
        return entries(self.last)


def entries(last: Ints) -> tuple[Ints, Ints, Ints]:
    """Every product, number of facings up to `last`, and shelf."""
    sizes = last.ravel() + 1
    products, shelves = np.divmod(np.arange(sizes.size).repeat(sizes), last.shape[1])
    return products, np.arange(products.size) - (sizes.cumsum() - sizes).repeat(sizes), shelves


class Costed(Protocol):
    """The part of a `Problem` that a table is made from."""

    @property
    def features(self) -> frozenset[str]: ...
    @property
    def required(self) -> Flags: ...
    @property
    def shelf_min_facings(self) -> Ints: ...
    @property
    def shelf_max_facings(self) -> Ints: ...
    @property
    def units_per_facing(self) -> Ints: ...
    @property
    def demand(self) -> Demand: ...
    @property
    def space_elasticities(self) -> Floats | None: ...
    @property
    def cost_terms(self) -> tuple[object, ...]: ...
    def daily_demand(self, products: Ints, facings: Ints, shelves: Ints) -> Floats: ...
    def daily_loss(self, products: Ints, facings: Ints, shelves: Ints, daily_demand: Floats) -> Floats: ...
    def costs(self, products: Ints, facings: Ints, shelves: Ints | int, gained: Floats | None) -> Floats: ...


def tabulate(problem: Costed, negligible: float, gained: Floats | None) -> CostTable:
    if gained is None and "coupled" in problem.features:
        raise Unsupported("substitution couples the products, so no cost table describes the problem")
    count, shelf_count = problem.units_per_facing.shape
    row_products, row_shelves = np.divmod(np.arange(count * shelf_count), shelf_count)
    last = useful_facings(problem, negligible, gained).ravel()
    if (size := last.sum(dtype=np.float64) + last.size) > MAX_ENTRIES:
        raise Unsupported(
            f"the cost table would have {size:,.0f} entries, over the limit of {MAX_ENTRIES:,}: "
            "give max_facings, or units_per_facing for fast sellers"
        )
    start = (last + 1).cumsum() - last - 1
    rows = np.arange(last.size, dtype=np.int32).repeat(last + 1)
    costs = np.empty(rows.size)
    has_minimums = problem.required.any() or "optional_products" in problem.features
    # In blocks, so that the temporaries stay in the processor's cache, and need no fresh pages.
    for first in range(0, rows.size, _BLOCK):
        row = rows[first : first + _BLOCK].astype(np.int64)
        facings = np.arange(first, first + row.size) - start[row]
        products, shelves = (row, 0) if shelf_count == 1 else (row_products[row], row_shelves[row])
        block = problem.costs(products, facings, shelves, None if gained is None else gained[products])
        if has_minimums:
            too_few = facings < problem.shelf_min_facings.ravel()[row]
            block[too_few & ((facings > 0) | problem.required[products])] = np.inf
        costs[first : first + row.size] = block
    return CostTable(costs, start.reshape(count, shelf_count), last.reshape(count, shelf_count))


def useful_facings(problem: Costed, negligible: float, gained: Floats | None) -> Ints:
    """Start 7.5 deviations above the mean, which ends a normal tail, and go on where a tail is heavier."""
    if problem.cost_terms or "constraints" in problem.features:  # A facing that sells nothing may count.
        return problem.shelf_max_facings
    count, shelf_count = problem.units_per_facing.shape
    products, shelves = np.divmod(np.arange(count * shelf_count), shelf_count)
    demand = problem.demand
    fewest, most = problem.shelf_min_facings.ravel(), problem.shelf_max_facings.ravel()
    units = np.maximum(problem.units_per_facing.ravel(), 1)
    daily = problem.daily_demand(products, fewest, shelves)
    if gained is not None:
        daily = daily + gained[products]
    mean = daily * demand.days[products]
    margin = 7.5 * (np.sqrt(demand.days) * demand.std)[products] + 1
    if problem.space_elasticities is not None:
        margin[problem.space_elasticities[products] != 0] = np.inf  # Every facing adds demand.
    while True:
        last = np.minimum(np.maximum(np.ceil((mean + margin) / units), fewest), most).astype(np.int64)
        if (short := np.flatnonzero(last < most)).size:
            lost = problem.daily_loss(products[short], last[short], shelves[short], daily[short])
            short = short[lost > negligible * daily[short]]
        if not short.size:
            return last.reshape(count, shelf_count)
        margin[short] *= 1.5
