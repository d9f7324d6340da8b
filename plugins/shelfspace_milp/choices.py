"""Everything that a product could get: a shelf and a number of facings. A plan is one choice a product."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints, Plan, Problem
from shelfspace_milp.usage import whole_usage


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
    #: A row for each constraint's sum, in whole numbers from 0, and the room that it has.
    usage: Ints
    rooms: Ints

    @classmethod
    def of(cls, problem: Problem) -> Choices:
        costs = problem.cost_table.costs
        products, facings, shelves = problem.cost_table.entries()
        entries = np.flatnonzero(np.isfinite(costs) & ((facings > 0) | (shelves == 0)))
        products, facings, shelves = products[entries], facings[entries], shelves[entries]
        grain = np.gcd.reduce(problem.widths[:, None] * (problem.cost_table.last > 0), axis=0).clip(1)
        widths, capacities = facings * problem.widths[products], problem.shelf_widths // grain * grain
        firsts = np.flatnonzero(np.diff(products, prepend=-1))
        rows = whole_usage(problem.usage(products, facings, shelves), problem.allowance, firsts)
        return cls(products, shelves, facings, widths, costs[entries], entries, capacities, *rows)

    def only(self, kept: Ints) -> Choices:
        columns = ("products", "shelves", "facings", "widths", "costs", "entries", "usage")
        return replace(self, **{name: getattr(self, name)[..., kept] for name in columns})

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
        """Where a plan gives a product what it cannot have, another of its choices stands in."""
        shelves = np.where(plan.facings > 0, 0 if plan.shelves is None else plan.shelves.clip(0), 0)
        entries = problem.cost_table.start[np.arange(shelves.size), shelves] + plan.facings
        lasts = np.append(self.firsts[1:], self.entries.size) - 1
        return np.searchsorted(self.entries, entries).clip(self.firsts, lasts)

    def plan(self, chosen: Ints) -> Plan:
        return Plan(self.facings[chosen], self.shelves[chosen])

    def excess(self, chosen: Ints) -> list[int]:
        """How overfull each shelf is, and then each row, in Python's integers, which do not overflow."""
        widths, shelves = self.widths[chosen], self.shelves[chosen]
        loads = [*(widths[shelves == shelf] for shelf in range(self.capacities.size)), *self.usage[:, chosen]]
        rooms = [*self.capacities.tolist(), *self.rooms.tolist()]
        return [sum(load.tolist()) - room for load, room in zip(loads, rooms, strict=True)]
