"""Everything that a product could get: a shelf and a number of facings. A plan is one choice a product."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints, Plan, Problem


@dataclass(frozen=True)
class Choices:
    """Sorted by product, shelf and facings. No facing at all counts as a choice on shelf 0."""

    products: Ints
    shelves: Ints
    facings: Ints
    widths: Ints
    costs: Floats
    #: Each choice's place in the problem's cost table.
    entries: Ints
    #: The width of each shelf that whole facings can fill.
    capacities: Ints

    @classmethod
    def of(cls, problem: Problem) -> Choices:
        costs = problem.cost_table.costs
        products, facings, shelves = problem.cost_table.entries()
        entries = np.flatnonzero(np.isfinite(costs) & ((facings > 0) | (shelves == 0)))
        products, facings = products[entries], facings[entries]
        grain = np.gcd.reduce(problem.widths[:, None] * (problem.cost_table.last > 0), axis=0).clip(1)
        widths, capacities = facings * problem.widths[products], problem.shelf_widths // grain * grain
        return cls(products, shelves[entries], facings, widths, costs[entries], entries, capacities)

    def only(self, kept: Ints) -> Choices:
        columns = (self.products, self.shelves, self.facings, self.widths)
        products, shelves, facings, widths = (column[kept] for column in columns)
        return Choices(
            products, shelves, facings, widths, self.costs[kept], self.entries[kept], self.capacities
        )

    @cached_property
    def firsts(self) -> Ints:
        """Where each product's choices begin."""
        return np.flatnonzero(np.diff(self.products, prepend=-1))

    def spanned(self, is_kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The kept choices, and those that lie between two kept ones of their product."""
        kept = np.flatnonzero(is_kept)
        firsts = np.searchsorted(kept, self.firsts)
        lowest, highest = kept[firsts], kept[np.append(firsts[1:], kept.size) - 1]
        places = np.arange(is_kept.size)
        return (lowest[self.products] <= places) & (places <= highest[self.products])

    def of_plan(self, problem: Problem, plan: Plan) -> Ints:
        shelves = np.where(plan.facings > 0, plan.shelves, 0)
        entries = problem.cost_table.start[np.arange(shelves.size), shelves] + plan.facings
        return np.searchsorted(self.entries, entries)

    def plan(self, chosen: Ints) -> Plan:
        return Plan(self.facings[chosen], self.shelves[chosen])

    def excess(self, chosen: Ints) -> list[int]:
        """By how much each shelf is overfull, in Python's integers, which neither round nor overflow."""
        widths, shelves = self.widths[chosen], self.shelves[chosen]
        return [
            sum(widths[shelves == shelf].tolist()) - room
            for shelf, room in enumerate(self.capacities.tolist())
        ]
