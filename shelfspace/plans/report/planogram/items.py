"""What the planogram says of each product, and the order in which they stand."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from shelfspace.model.dimensions import MILLION
from shelfspace.plans.changes import Change, Present
from shelfspace.plans.insights import plan_of, positions_of
from shelfspace.plans.omissions import reasons
from shelfspace.plans.report.planogram.lettering import clean
from shelfspace.plans.report.planogram.patches import Hue, Patch
from shelfspace.plans.report.planogram.risk import BANDS, Band, band_of, sell_out_risk
from shelfspace.plans.solved import Solved
from shelfspace.reports.text import figure


@dataclass(frozen=True)
class Item:
    """Lengths are in the user's unit; a height of 0 is unknown."""

    product: str
    name: str
    brand: str
    shelf: int
    shelf_name: str
    facings: int
    width: float
    height: float
    stock: float
    risk: float
    lost_sales: float
    fill_rate: float
    days_of_supply: float
    _: KW_ONLY
    #: Its place among the problem's products.
    index: int
    is_locked: bool
    #: Its left edge, and the name of its block, if it has one.
    x: float
    block: str
    hue: Hue | None
    change: Change | None
    #: Why it has no facing.
    reason: str

    @property
    def band(self) -> Band:
        return band_of(self.risk)

    @property
    def fill(self) -> str:
        """Its block's colour, or without blocks that of its risk."""
        return self.hue.fill if self.hue else self.band.fill

    @property
    def ink(self) -> str:
        return BANDS[0].ink if self.hue else self.band.ink

    @property
    def details(self) -> str:
        lines = [
            " · ".join(filter(None, (self.product, self.name, *dict.fromkeys((self.brand, self.block))))),
            f"Shelf {self.shelf_name}, at {self.x:.12g}: {self.facings:,} facing{'s' * (self.facings != 1)}, "
            f"{self.stock:,.0f} unit{'s' * (self.stock != 1)}",
            f"Risk of selling out: {figure(self.risk, '.0%')}",
            f"Lost sales: {self.lost_sales:.4f} a day",
            f"Fill rate: {figure(self.fill_rate, '.1%')}",
            f"Days of supply: {figure(self.days_of_supply, '.1f')}",
        ]
        if change := self.change:
            shelf = f" on shelf {clean(change.current_shelf)}" if change.current_shelf else ""
            lines.append(f"Change: {change.action}, from {change.current_facings:,}{shelf}")
        return "\n".join(lines + ["Locked"] * self.is_locked)


def items_of(result: Solved, present: Present | None = None, patches: Sequence[Patch] = ()) -> list[Item]:
    """By bay, level and x; the unplaced come last."""
    problem, (facings, shelves) = result.problem, plan_of(result)
    count, details = facings.size, problem._details
    names, brands, blocks = (
        [clean(text or "") for text in column or (None,) * count]
        for column in (details.names, details.brands, details.block_cells)
    )
    heights = np.zeros(count) if details.heights is None else details.heights / MILLION
    stock = np.multiply(problem.units_per_facing[np.arange(count), shelves], facings, dtype=np.float64)
    risks = sell_out_risk(problem.demand, stock, np.asarray(result.daily_demand))
    figures = np.array([stock, risks, result.lost_sales, result.fill_rate, result.days_of_supply]).T.tolist()
    changes = {change.product: change for change in present.changes} if present else {}
    omitted, lefts, limits = reasons(result), positions_of(result), details.facing_limits
    hues = {patch.block: patch.hue for patch in patches}
    walk = np.arange(len(problem.shelves)) if details.shelf_walk is None else details.shelf_walk
    return [
        Item(
            clean(problem.products[k]),
            names[k],
            brands[k],
            int(shelves[k]),
            clean(problem.shelves[shelves[k]]) if facings[k] else "",
            int(facings[k]),
            int(problem.widths[k]) / problem.width_scale,
            float(heights[k]),
            *figures[k],
            index=k,
            is_locked=bool(limits and limits.is_locked(k)),
            x=int(lefts[k]) / problem.width_scale,
            block=blocks[k],
            hue=hues.get(problem.blocks.of_product[k]) if problem.blocks else None,
            change=changes.get(problem.products[k]),
            reason=clean(omitted.get(k, "")),
        )
        for k in np.lexsort((lefts, walk[shelves], facings == 0)).tolist()
    ]
