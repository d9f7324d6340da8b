"""The ways in which each product can stand, and what each takes of the shelves and the constraints."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from shelfspace import CostTable, Floats, Ints, Plan, Problem
from shelfspace_exact.kernels import ROUNDING

Flags = NDArray[np.bool_]
_Number = TypeVar("_Number", np.int64, np.float64)
#: A constraint's limit is scaled to this integer, so that equal sums are equal and nothing overflows.
_SCALED_LIMIT = 2**44
_BY_WAY = ("ids", "products", "facings", "shelves", "widths", "costs", "usage", "marks")


@dataclass(frozen=True)
class Ways:
    """Choose one way for each product, at the least cost, within `capacities` and `limits`.

    Way j gives `products[j]` its `facings[j]`. It takes `widths[j]` of shelf `shelves[j]` (-1 with no
    facing), and `usage[j]` ≥ 0 of the constraints. A product's ways stand together.
    """

    #: Each way's place in the catalogue of all ways.
    ids: Ints
    products: Ints
    facings: Ints
    shelves: Ints
    widths: Ints
    costs: Floats
    usage: Ints
    #: Plans whose marks have different sums are told apart, even if the cheaper one takes the same room.
    marks: Ints
    capacities: Ints
    limits: Ints
    #: The ids and the cost of the products that had only one way left, and so were taken out.
    settled: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    offset: float = 0.0

    @classmethod
    def of(cls, problem: Problem, table: CostTable) -> Self:
        """The catalogue: all the ways in a cost table, with no constraints yet."""
        products, facings, shelves = table.entries()
        kept = np.flatnonzero((table.costs < np.inf) & ((facings > 0) | (shelves == 0)))
        return cls.listed(problem, products[kept], facings[kept], shelves[kept], table.costs[kept])

    @classmethod
    def listed(cls, problem: Problem, products: Ints, facings: Ints, shelves: Ints, costs: Floats) -> Self:
        ids, usage = np.arange(products.size), np.zeros((products.size, 0), np.int64)
        placed = np.where(facings > 0, shelves, -1), facings * problem.widths[products]
        return cls(
            ids, products, facings, *placed, costs, usage, 0 * ids, problem.shelf_widths.copy(), ids[:0]
        )

    @cached_property
    def start(self) -> Ints:
        """The i-th product has the ways from `start[i]` to `start[i + 1]`."""
        ends = np.concatenate(([-1], self.products, [-1]))
        return (ends[1:] != ends[:-1]).nonzero()[0]

    @cached_property
    def owners(self) -> Ints:
        """Each way's product, counted in the order in which they come."""
        return np.arange(self.count).repeat(self.start[1:] - self.start[:-1])

    @property
    def count(self) -> int:
        return max(self.start.size - 1, 0)

    def least(self, values: NDArray[_Number]) -> NDArray[_Number]:
        """Each product's least value."""
        return np.minimum.reduceat(values, self.start[:-1])

    def most(self, values: NDArray[_Number]) -> NDArray[_Number]:
        return np.maximum.reduceat(values, self.start[:-1])

    @cached_property
    def unlisted(self) -> Ints:
        """Each product's way with no facing, or -1."""
        return self.most(np.where(self.shelves < 0, np.arange(self.ids.size), -1))

    @cached_property
    def above_all(self) -> float:
        """More than any plan costs, so a bound that reaches it shows that there is none."""
        size = abs(self.offset) + float(np.abs(self.costs).sum())
        return self.offset + float(self.most(self.costs).sum()) + (1e-6 * size or 1.0)

    @cached_property
    def limit_units(self) -> Floats:
        """A typical step in each constraint, from one way to the next."""
        steps = np.abs(np.diff(self.usage, axis=0))
        return (steps.sum(axis=0, dtype=np.float64) / np.count_nonzero(steps, axis=0).clip(1)).clip(1)

    @property
    def facing_width(self) -> float:
        """The width of a typical facing."""
        return float(self.widths.sum(dtype=np.float64) / max(self.facings.sum(), 1))

    def cheapest(self, reduced: Floats) -> Ints:
        """For each product, a way whose `reduced` cost is the least."""
        return self.most(np.where(reduced == self.least(reduced)[self.owners], np.arange(reduced.size), -1))

    def nearest(self, plan: Plan) -> Ints:
        """Each product's way in `plan`; or, where its row ends before that, the last on its shelf."""
        shelves = 0 if plan.shelves is None else plan.shelves[self.products]
        is_within = (self.facings <= plan.facings[self.products]) & (
            (self.shelves == shelves) | (self.shelves < 0)
        )
        return self.most(np.where(is_within, np.arange(self.ids.size), -1))

    def offers(self, costs: Floats) -> Floats:
        """Each product's least cost on each shelf, and in a last column with no facing."""
        offers = np.full((self.count, self.capacities.size + 1), np.inf)
        np.minimum.at(offers, (self.owners, self.shelves), costs)
        return offers

    def take(self, chosen: Ints) -> Self:
        """Only the `chosen` ways, in that order, which must keep each product's together."""
        return replace(self, **{name: getattr(self, name)[chosen] for name in _BY_WAY})

    def with_constraints(self, usage: Floats, limits: Floats) -> Self | None:
        """Constraints of any real numbers, rounded so that no plan is lost. None if none can keep them."""
        least = self.least(usage)
        room = limits - least.sum(axis=0) + ROUNDING * (np.abs(least).sum(axis=0) + np.abs(limits))
        if (room < 0).any():
            return None
        shares = np.minimum(usage - least[self.owners], 2 * room + 1e-300) / (room + 1e-301)
        usage = np.floor(shares * _SCALED_LIMIT).astype(np.int64)
        return replace(self, usage=usage, limits=np.full(limits.size, _SCALED_LIMIT))

    def narrowed(self, is_kept: Flags) -> Self | None:
        """Keep these ways, settle the products with only one, and drop what then no longer fits.

        None if that leaves a product with no way.
        """
        ways = self
        while True:
            is_kept = is_kept & (ways.widths <= np.append(ways.capacities, 0)[ways.shelves])
            is_kept &= (ways.usage <= ways.limits).all(axis=1)
            counts = np.bincount(ways.owners[is_kept], minlength=ways.count)
            if not counts.all() or (ways.capacities < 0).any() or (ways.limits < 0).any():
                return None
            if is_kept.all() and (counts > 1).all():
                return ways
            is_alone = is_kept & (counts == 1)[ways.owners]
            ways = ways._without(is_alone, np.flatnonzero(is_kept & ~is_alone))
            is_kept = np.ones(ways.ids.size, bool)

    def _without(self, is_alone: Flags, rest: Ints) -> Self:
        loads = np.zeros(self.capacities.size + 1, np.int64)
        np.add.at(loads, self.shelves[is_alone], self.widths[is_alone])
        ways = self.take(rest)
        least = ways.least(ways.usage)
        return replace(
            ways,
            usage=ways.usage - least[ways.owners],
            capacities=self.capacities - loads[:-1],
            limits=self.limits - self.usage[is_alone].sum(axis=0) - least.sum(axis=0),
            settled=np.append(self.settled, self.ids[is_alone]),
            offset=self.offset + float(self.costs[is_alone].sum()),
        )

    def alike(self, *columns: NDArray[np.generic]) -> Ints:
        """A number for each way, shared by those that differ only in their shelf, or in nothing here."""
        return classes(self.products, self.facings, self.costs, self.marks, *self.usage.T, *columns)

    @cached_property
    def on_shelves(self) -> list[Ints]:
        """The ways on each shelf."""
        order = np.argsort(self.shelves, kind="stable")
        return np.split(order, self.shelves[order].searchsorted(np.arange(self.capacities.size)))[1:]

    @cached_property
    def twins(self) -> list[list[int]]:
        """The shelves that have any ways, grouped where any two could trade all their products."""
        groups, numbers = defaultdict(list), self.alike()
        for shelf, here in enumerate(self.on_shelves):
            if here.size:
                groups[self.capacities[shelf], numbers[here].tobytes()].append(shelf)
        return list(groups.values())

    @cached_property
    def visits(self) -> Ints:
        """On how many shelves each product can stand."""
        is_there = np.zeros((self.count, self.capacities.size + 1), bool)
        is_there[self.owners, self.shelves] = True
        return is_there[:, :-1].sum(axis=1)

    def whole(self, plans: Ints) -> Ints:
        """The ids of all ways in `plans`, one a row, the settled ones too, in the catalogue's order."""
        settled = np.broadcast_to(self.settled, (len(plans), self.settled.size))
        return np.sort(np.hstack([settled, self.ids[plans]]), axis=1)


def classes(*columns: NDArray[np.generic]) -> Ints:
    """Number the distinct rows that these columns make, in their sorted order."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(order.size, bool)
    for column in columns:
        is_new[1:] |= np.diff(column[order]) != 0
    numbers = np.empty(order.size, np.int64)
    numbers[order] = is_new.cumsum()
    return numbers
