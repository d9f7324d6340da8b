"""The problem as the search reads it: a cost and each constraint's usage, for every choice of a product."""

from typing import NamedTuple, Protocol

import numpy as np

import shelfspace
from shelfspace import Floats, Ints
from shelfspace_annealing.records import Records, records

#: Facings and shelves. A product without a facing has a shelf too, on which it is in line for one.
Seating = tuple[Ints, Ints]


class Row(Protocol):
    """A product on a shelf: its row of the table, its minimum, and a facing's width."""

    start: int
    last: int
    fewest: int
    width: int


class Table(NamedTuple):
    costs: Floats
    #: By entry and constraint.
    usage: Floats
    #: By product and shelf.
    rows: Records[Row]

    @classmethod
    def of(cls, problem: shelfspace.Problem, table: shelfspace.CostTable, usage: Floats) -> "Table":
        rows = records(Row, *table.start.shape)
        rows["start"], rows["last"], rows["width"] = table.start, table.last, problem.widths[:, None]
        rows["fewest"] = problem.shelf_min_facings
        return cls(table.costs, usage, rows)

    def with_costs(self, costs: Floats) -> "Table":
        costs.flags.writeable = False  # As a cost table's are, so that each kernel has one signature.
        return self._replace(costs=costs)

    def priced(self, prices: Floats) -> "Table":
        """With the usage of each constraint paid for."""
        return self.with_costs(self.costs + self.usage @ prices) if prices.size else self

    def within(self, seating: Seating) -> Seating:
        """Without the facings past the end of a row."""
        facings, shelves = seating
        return np.minimum(facings, self.rows["last"][np.arange(facings.size), shelves]), shelves

    def entries(self, facings: Ints, shelves: Ints) -> Ints:
        starts = self.rows["start"]
        return facings + (starts[:, 0] if starts.shape[1] == 1 else starts[np.arange(len(starts)), shelves])


def useful_part(
    problem: shelfspace.Problem, table: shelfspace.CostTable
) -> tuple[shelfspace.CostTable, Floats]:
    """`table` without the facings at a row's end that lower neither its cost nor any usage; and the usage."""
    if not (problem.constraints or problem.cost_terms):
        return table, np.empty((table.costs.size, 0))
    products, facings, shelves = table.entries()
    usage, negligible = (
        problem.usage(products, facings, shelves),
        1e-15 * problem.values * problem.demand.mean,
    )
    helps = (np.diff(table.costs) < -np.abs(negligible)[products[1:]]) | (np.diff(usage) < 0).any(axis=0)
    last = np.maximum.reduceat(facings * np.append(False, helps), table.start.ravel()).reshape(
        table.last.shape
    )
    kept, sizes = facings <= last[products, shelves], last + 1
    costs = table.costs[kept]
    costs.flags.writeable = False
    part = shelfspace.CostTable(costs, sizes.cumsum().reshape(sizes.shape) - sizes, last)
    return part, np.array(usage[:, kept].T, order="C")
