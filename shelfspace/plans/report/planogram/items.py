"""What the planogram says of each product, and the order in which they stand."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from shelfspace.model.dimensions import MILLION
from shelfspace.plans.changes import Change, Present
from shelfspace.plans.insights import plan_of
from shelfspace.plans.omissions import reasons
from shelfspace.plans.report.planogram.lettering import clean
from shelfspace.plans.report.planogram.risk import Band, band_of, sell_out_risk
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
    change: Change | None
    #: Why it has no facing.
    reason: str

    @property
    def band(self) -> Band:
        return band_of(self.risk)

    @property
    def details(self) -> str:
        lines = [
            " · ".join(filter(None, (self.product, self.name, self.brand))),
            f"Shelf {self.shelf_name}: {self.facings:,} facing{'s' * (self.facings != 1)}, "
            f"{self.stock:,.0f} unit{'s' * (self.stock != 1)}",
            f"Risk of selling out: {figure(self.risk, '.0%')}",
            f"Lost sales: {self.lost_sales:.4f} a day",
            f"Fill rate: {figure(self.fill_rate, '.1%')}",
            f"Days of supply: {figure(self.days_of_supply, '.1f')}",
        ]
        if change := self.change:
            shelf = f" on shelf {clean(change.current_shelf)}" if change.current_shelf else ""
            lines.append(f"Change: {change.action}, from {change.current_facings:,}{shelf}")
        return "\n".join(lines)


def items_of(result: Solved, present: Present | None = None) -> list[Item]:
    """By shelf, then brand, in one order on every shelf so that brands line up; the unplaced come last."""
    problem, (facings, shelves) = result.problem, plan_of(result)
    count, details = facings.size, problem._details
    names, brands = (
        [clean(text or "") for text in column or (None,) * count]
        for column in (details.names, details.brands)
    )
    heights = np.zeros(count) if details.heights is None else details.heights / MILLION
    stock = np.multiply(problem.units_per_facing[np.arange(count), shelves], facings, dtype=np.float64)
    risks = sell_out_risk(problem.demand, stock, np.asarray(result.daily_demand))
    figures = np.array([stock, risks, result.lost_sales, result.fill_rate, result.days_of_supply]).T.tolist()
    changes = {change.product: change for change in present.changes} if present else {}
    omitted = reasons(result)
    items = [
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
            change=changes.get(problem.products[k]),
            reason=clean(omitted.get(k, "")),
        )
        for k in range(count)
    ]
    return sorted(
        items,
        key=lambda item: (not item.facings, item.shelf, not item.brand, item.brand.casefold(), item.brand),
    )
