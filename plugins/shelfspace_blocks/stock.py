"""The problem as the kernels see it: products sorted by block, and shelves bay by bay from the bottom up."""

from typing import NamedTuple

import numpy as np

from shelfspace import Blocks, CostTable, Floats, Ints, Plan, Problem


class Stock(NamedTuple):
    """Product i with z facings on shelf s costs `costs[start[i, s] + z]`, for z up to `last[i, s]`."""

    costs: Floats
    start: Ints
    last: Ints
    fewest: Ints
    #: The facings that pay best on each shelf, at its price.
    ideal: Ints
    widths: Ints
    #: Block b has the products from `firsts[b]` to `firsts[b + 1]`.
    firsts: Ints
    #: The worth of a unit of each shelf's width.
    prices: Floats


class Fixture(NamedTuple):
    widths: Ints
    #: The lowest and the highest shelf of each shelf's bay.
    bottoms: Ints
    tops: Ints
    tolerance: int
    #: The blocks that have an order, and whether each block is one of them.
    order: Ints
    is_ordered: Ints


class Filling(NamedTuple):
    """Each product's shelf and facings. One without a facing has a shelf too."""

    shelves: Ints
    facings: Ints

    def copy(self) -> "Filling":
        return Filling(self.shelves.copy(), self.facings.copy())


class Numbering:
    """Between the problem's numbers and the kernels'."""

    def __init__(self, problem: Problem, blocks: Blocks) -> None:
        self.problem, self.rule = problem, blocks
        self.products = np.argsort(blocks.of_product, kind="stable")
        self.shelves = np.concatenate(blocks.bays)
        used, self.blocks = np.unique(blocks.of_product[self.products], return_inverse=True)
        self.firsts = np.searchsorted(self.blocks, np.arange(used.size + 1))
        sizes = np.array([len(bay) for bay in blocks.bays])
        order = np.searchsorted(used, np.array(blocks.order, np.int64))
        self.fixture = Fixture(
            problem.shelf_widths[self.shelves],
            (sizes.cumsum() - sizes).repeat(sizes),
            (sizes.cumsum() - 1).repeat(sizes),
            blocks.tolerance,
            order,
            np.bincount(order, minlength=used.size),
        )

    def stock(self, table: CostTable) -> Stock:
        start, last, fewest = (
            np.ascontiguousarray(matrix[self.products][:, self.shelves])
            for matrix in (table.start, table.last, self.problem.shelf_min_facings)
        )
        widths, prices = self.problem.widths[self.products], np.zeros(self.shelves.size)
        return Stock(table.costs.copy(), start, last, fewest, 0 * last, widths, self.firsts, prices)

    def filling(self, plan: Plan, stock: Stock) -> Filling:
        """The nearest that the table has. A shelf that is unknown or barred becomes one that serves."""
        places = np.zeros_like(self.products) if plan.shelves is None else np.asarray(plan.shelves)
        places, facings = places[self.products], np.asarray(plan.facings)[self.products]
        products, shelves = np.arange(places.size), np.argsort(self.shelves)[places]
        is_lost = (places < 0) | (stock.last[products, shelves] == 0)
        shelves = np.where(is_lost, stock.last.argmax(axis=1), shelves)
        facings = np.minimum(facings, stock.last[products, shelves])
        is_barred = np.isinf(stock.costs[stock.start[products, shelves] + facings])
        return Filling(shelves, np.where(is_barred, stock.fewest[products, shelves], facings))

    def turns(self, plan: Plan) -> Ints:
        """The blocks from left to right, as far as the plan tells."""
        if plan.positions is None:
            return np.arange(self.firsts.size - 1)
        return np.maximum.reduceat(plan.positions[self.products], self.firsts[:-1]).argsort(kind="stable")

    def plan(self, filling: Filling, positions: Ints | None = None) -> Plan:
        back = np.argsort(self.products)
        lefts = None if positions is None else positions[back]
        return Plan(filling.facings[back], self.shelves[filling.shelves[back]], None, lefts)
