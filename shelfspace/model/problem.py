"""One store and category: what may stand where, and what each plan loses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shelfspace.clock import off_the_clock
from shelfspace.errors import Infeasible, InputError
from shelfspace.model import cost_table, packing, sums, terms
from shelfspace.model.arranging import Arranger
from shelfspace.model.arrays import Flags, Floats, FrozenArrays, Ints, frozen, sum_of_others
from shelfspace.model.blocks import Blocks
from shelfspace.model.columns import Columns
from shelfspace.model.cost_table import CostTable
from shelfspace.model.demand import Demand
from shelfspace.model.details import Details
from shelfspace.model.dimensions import length_text
from shelfspace.model.display import table_html
from shelfspace.model.plan import NO_SHELF, Plan

#: What a problem can have beyond the thesis's. A solver declares those it handles.
FEATURES = frozenset({"several_shelves", "optional_products", "non_convex", "coupled"})
#: `FEATURES` never grows, so that a solver which declares it claims nothing that it has not heard of.
ALL_FEATURES = FEATURES | {"constraints", "blocks"}
#: An optimum is within the first share of itself, or the second share of the empty shelf's objective.
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-9, 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Problem(FrozenArrays):
    """n products on m shelves. Get one from `read_problem`.

    Product i has no facing, unless `required[i]`, or stands on one shelf s with between
    `shelf_min_facings[i, s]` and `shelf_max_facings[i, s]` facings; that maximum is 0 where it does not
    fit. Widths are integers: the user's times `width_scale`.
    """

    store: str | None
    category: str | None
    products: tuple[str, ...]
    shelves: tuple[str, ...]
    widths: Ints
    shelf_widths: Ints
    width_scale: int
    required: Flags
    shelf_min_facings: Ints
    shelf_max_facings: Ints
    units_per_facing: Ints
    demand: Demand
    values: Floats
    #: The demand effects; None where the effect is off.
    demand_factors: Floats | None
    space_elasticities: Floats | None
    current_facings: Ints | None
    substitution: float
    #: Why no plan exists, where arithmetic shows it.
    obstacle: str | None
    _details: Details = field(default_factory=Details, compare=False)
    constraints: tuple[terms.Sums, ...] = field(default=(), compare=False)
    cost_terms: tuple[terms.Charge, ...] = field(default=(), compare=False)
    _columns: Columns = field(default_factory=Columns, compare=False)
    #: Which products must stand together in a rectangle; None without `block_by`.
    blocks: Blocks | None = None
    #: Where this stands for a `Stack`, its `starts`.
    _starts: Ints | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Problem {self.label!r}: {len(self.products)} products, {len(self.shelves)} shelves>"

    def _repr_html_(self) -> str:
        features = f"; {', '.join(sorted(self.features))}" if self.features else ""
        products = {
            "product": self.products,
            "width": (self.widths / self.width_scale).tolist(),
            "mean_daily_sales": self.demand.mean.tolist(),
            "std_daily_sales": self.demand.std.tolist(),
            "days_to_delivery": self.demand.days.tolist(),
            "min_facings": self.min_facings.tolist(),
            "max_facings": self.max_facings.tolist(),
        }
        shelves = {"shelf": self.shelves, "width": (self.shelf_widths / self.width_scale).tolist()}
        return f"<p>{escape(repr(self)[1:-1] + features)}</p>{table_html(products)}{table_html(shelves)}"

    @property
    def label(self) -> str:
        return " / ".join(part for part in (self.store, self.category) if part is not None)

    @cached_property
    def features(self) -> frozenset[str]:
        present = {
            "several_shelves": len(self.shelves) > 1,
            "optional_products": self.shelf_min_facings.max() > 1
            and (self.shelf_min_facings[~self.required] > 1).any(),
            "non_convex": self.demand_factors is not None
            or self.space_elasticities is not None
            or bool(self.cost_terms),
            "coupled": self.substitution > 0 and len(self.products) > 1,
            "constraints": bool(self.constraints),
            "blocks": self.blocks is not None,
        }
        return frozenset(name for name, is_present in present.items() if is_present)

    @property
    def shelf_width(self) -> int:
        """The width of all shelves together."""
        return sum(self.shelf_widths.tolist())

    def _length(self, width: int) -> str:
        return length_text(width, self.width_scale, self._details.unit)

    @cached_property
    def min_facings(self) -> Ints:
        """The fewest facings that each product can have, on any shelf."""
        most = self.shelf_min_facings.max()
        fewest = np.where(self.shelf_max_facings > 0, self.shelf_min_facings, most).min(axis=1)
        return frozen(fewest * self.required)

    @cached_property
    def max_facings(self) -> Ints:
        """The most facings that each product can have, on any shelf."""
        return frozen(self.shelf_max_facings.max(axis=1))

    def column(self, header: str) -> NDArray[Any]:
        """Any column of the product table, by product: numbers with NaN for a blank, or text with None."""
        return self._columns.cells(header)

    @cached_property
    def present(self) -> Plan | None:
        """The plan on the shelves today, which may be infeasible. A shelf that is not known is −1."""
        if self.current_facings is None:
            return None
        if (names := self._details.current_shelves) is None:
            return Plan(self.current_facings)
        index: dict[str | None, int] = {name: shelf for shelf, name in enumerate(self.shelves)}
        shelves = np.array([index.get(name, NO_SHELF) for name in names])
        return Plan(self.current_facings, frozen(np.where(self.current_facings > 0, shelves, NO_SHELF)))

    def changed(self, products: Ints, facings: Ints, shelves: Ints | int = 0) -> Flags:
        """Whether the facings differ from the present plan's, or the shelf does, where that is known."""
        if (present := self.present) is None:
            raise InputError("there is no present plan: give --present, or a current_facings column")
        differs = facings != present.facings[products]
        if present.shelves is None:
            return differs
        now = present.shelves[products]
        return differs | ((facings > 0) & (now >= 0) & (shelves != now))

    @cached_property
    def limits(self) -> Floats:
        """The limit of each of the k sums that the constraints have among them."""
        return frozen(np.concatenate([np.zeros(0), *self._each_limits]))

    @cached_property
    def allowance(self) -> Floats:
        """The most that each sum may be: its limit, and 1e-9 of the limit's size or of 1."""
        return frozen(terms.allowance(self.limits))

    @cached_property
    def _each_limits(self) -> tuple[Floats, ...]:
        return tuple(frozen(constraint._limits(self)) for constraint in self.constraints)

    def usage(self, products: ArrayLike, facings: ArrayLike, shelves: ArrayLike = 0) -> Floats:
        """What `products` (indices) add to each of the k sums: an array of k times the arguments' shape.

        With 0 facings it need not be 0, and does not depend on the shelf.
        """
        return sums.usage(self, products, facings, shelves)

    def keeps(self, facings: ArrayLike, shelves: ArrayLike | None = None) -> Any:
        """Whether a plan keeps every constraint; or an array of that, for a stack of plans, one a row."""
        kept = (sums.totals(self, facings, self._places(facings, shelves)) <= self.allowance).all(axis=-1)
        return kept if kept.ndim else bool(kept)

    @cached_property
    def cost_table(self) -> CostTable:
        """Each product's cost for each shelf and number of facings. A coupled problem has none."""
        return self.tabulate()

    def tabulate(self, negligible: float = 1e-13, gained: Floats | None = None) -> CostTable:
        """A cost table whose rows end once a product loses at most the share `negligible` of its demand.

        With a constraint or a cost term they run to its maximum. A coupled problem has one only for given
        daily demand `gained` by substitution.
        """
        return cost_table.tabulate(self, negligible, gained)

    def useful_facings(self, negligible: float = 1e-13, gained: Floats | None = None) -> Ints:
        """The `last` of the table that `tabulate` would make, without the work of making it."""
        return cost_table.useful_facings(self, negligible, gained)

    def without_substitution(self) -> Problem:
        return replace(self, substitution=0.0) if self.substitution else self

    def without_blocks(self) -> Problem:
        return replace(self, blocks=None) if self.blocks else self

    def arrange(
        self, facings: ArrayLike, shelves: ArrayLike | None = None, positions: ArrayLike | None = None
    ) -> Plan | None:
        """The plan with tidy positions, or None if these break a rule. No shelf may be overfull.

        Blocks keep the order from left to right that they have in `positions`, if given. They close their
        gaps, and the spare room is spread between them.
        """
        counts = np.asarray(facings, np.int64)
        arranger = self._arranger(counts, self._places(counts, shelves))
        tidy = arranger.arranged(None if positions is None else np.asarray(positions, np.int64))
        return None if arranger.fault(tidy) else Plan(counts, arranger.shelves, positions=tidy)

    def _arranger(self, facings: Ints, shelves: Ints | int) -> Arranger:
        places, spans = np.where(facings > 0, shelves, NO_SHELF), facings * self.widths
        return Arranger(
            self.products, self.shelf_widths, self.blocks, self._details, self._length, places, spans
        )

    def daily_demand(self, products: Ints, facings: Ints, shelves: Ints | int = 0) -> Floats:
        """A′: mean daily demand after the shelf's demand factor and space elasticity."""
        mean = self.demand.mean[products]
        if self.demand_factors is not None:
            factors = self.demand_factors[shelves if self._starts is None else products]
            mean = mean * np.where(facings > 0, factors, 1.0)
        if self.space_elasticities is not None:
            usual = 1 if self.current_facings is None else np.maximum(self.current_facings[products], 1)
            mean = mean * (np.maximum(facings, 1) / usual) ** self.space_elasticities[products]
        return mean

    def daily_loss(self, products: Ints, facings: Ints, shelves: Ints | int, daily_demand: Floats) -> Floats:
        """L/R: the units lost a day at this mean demand."""
        units = self.units_per_facing  # One index is several times as fast as two.
        units = units[:, shelves][products] if isinstance(shelves, int) else units[products, shelves]
        stock = np.multiply(units, facings, dtype=np.float64)
        return self.demand.loss(products, stock, daily_demand) / self.demand.days[products]

    def costs(
        self, products: Ints, facings: Ints, shelves: Ints | int = 0, gained: Floats | None = None
    ) -> Floats:
        """value·(A − expected daily sales) of `products` (indices), each with its `facings` on its shelf.

        The cost terms are added. `gained` is the daily demand that each receives by substitution. All
        arrays have one shape.
        """
        demand = self.daily_demand(products, facings, shelves)
        if gained is not None:
            demand = demand + gained
        lost = self.daily_loss(products, facings, shelves, demand)
        return self._costs(products, facings, shelves, demand, lost)

    def _stock(self, facings: Ints, shelves: Ints) -> Floats:
        """The units of each product on a full shelf."""
        return np.multiply(self.units_per_facing[np.arange(facings.size), shelves], facings, dtype=np.float64)

    def _costs(
        self, products: Ints, facings: Ints, shelves: Ints | int, demand: Floats, lost: Floats
    ) -> Floats:
        if self.substitution or "non_convex" in self.features:
            lost = self.demand.mean[products] - demand + lost
        costs = self.values[products] * lost
        return sum(sums.charges(self, products, facings, shelves), costs) if self.cost_terms else costs

    def spill(self, products: Ints, facings: Ints, shelves: Ints | int = 0) -> Floats:
        """q = δ·(L/R)/(ΣA − A), with L capped at μ. Product j gains A_j·(Σq − q_j) a day."""
        demand = self.daily_demand(products, facings, shelves)
        lost = np.minimum(self.daily_loss(products, facings, shelves, demand), demand)
        others = self._others_demand[products]
        return np.divide(self.substitution * lost, others, out=np.zeros(lost.shape), where=others > 0)

    def sum_of_others(self, values: Floats) -> Floats:
        """For a value of each product, along the last axis: the sum over the others in its problem."""
        return sum_of_others(values, self._starts)

    @cached_property
    def _others_demand(self) -> Floats:
        return frozen(self.sum_of_others(self.demand.mean))

    def _evaluate(self, facings: Ints, shelves: Ints | int) -> tuple[Floats, Floats, Floats]:
        """Each product's daily demand, daily loss and cost, under one plan or a stack of them."""
        products = np.arange(len(self.products))
        if facings.ndim > 1:
            products = np.broadcast_to(products, facings.shape)
        demand = self.daily_demand(products, facings, shelves)
        if self.substitution:
            demand = demand + self.demand.mean * self.sum_of_others(self.spill(products, facings, shelves))
        lost = self.daily_loss(products, facings, shelves, demand)
        return demand, lost, self._costs(products, facings, shelves, demand, lost)

    def objective(self, facings: ArrayLike, shelves: ArrayLike | None = None) -> Any:
        """The objective of one plan, or an array of them for a stack of plans, one a row."""
        return self._evaluate(np.asarray(facings), self._places(facings, shelves))[2].sum(axis=-1)

    def _places(self, facings: ArrayLike, shelves: ArrayLike | None) -> Ints | int:
        if shelves is None and len(self.shelves) > 1 and np.any(facings):
            raise ValueError("a plan for several shelves needs each product's shelf")
        return 0 if shelves is None else np.asarray(shelves)

    def move_cost(
        self,
        facings: Sequence[int] | Ints,
        product: int,
        change: int,
        shelves: Sequence[int] | Ints | None = None,
        to_shelf: int | None = None,
    ) -> float:
        """What the objective rises by if `product` gets `change` more facings, and moves `to_shelf`.

        It takes constant time unless the problem is coupled. Whether the move fits is not checked.
        """
        old_shelf = 0 if shelves is None else shelves[product]
        places = np.array([old_shelf, old_shelf if to_shelf is None else to_shelf])
        counts = np.array([facings[product], facings[product] + change])
        if self.substitution:
            plans = np.tile(facings, (2, 1))
            placements = np.broadcast_to(0 if shelves is None else shelves, plans.shape).copy()
            plans[:, product], placements[:, product] = counts, places
            before, after = self.objective(plans, placements)
        else:
            before, after = self.costs(np.array([product, product]), counts, places)
        return float(after - before)

    def repair(self, facings: ArrayLike, shelves: ArrayLike | None = None) -> Plan:
        """Turn any numbers, or a stack of them, into a whole, feasible plan that no useful facing fits into.

        It rounds, drops the facings that save least for their width until every shelf holds, then adds
        those that save most. It ignores substitution and constraints.
        """
        with off_the_clock():
            from shelfspace.model import repair

        return repair.repair(
            facings,
            shelves,
            table=self._repair_table,
            required=self.required,
            fewest=self.shelf_min_facings,
            most=self.max_facings,
            widths=self.widths,
            shelf_widths=self.shelf_widths,
            safe=self.minimum_plan,
        )

    @cached_property
    def _repair_table(self) -> CostTable:
        return self.without_substitution().cost_table

    @cached_property
    def minimum_plan(self) -> Plan:
        """The required facings on shelves that hold them, constraints aside; or else raise `Infeasible`."""
        if self.obstacle:
            raise Infeasible(self.obstacle)
        words = packing.Words(self.products, self.shelves, self._length)
        return packing.minimum_plan(
            self.required,
            self.shelf_min_facings,
            self.shelf_max_facings,
            self.widths,
            self.shelf_widths,
            words,
        )

    @cached_property
    def empty_objective(self) -> float:
        """The objective with no facing at all: the scale that tolerances refer to."""
        return float(self.objective(np.zeros(len(self.products), np.int64)))

    def is_optimal(self, objective: float, bound: float) -> bool:
        """Whether `bound` comes within 1e-9 of `objective`, or 1e-12 of the empty shelf's objective."""
        return meets(objective, bound, self.empty_objective)


def meets(objective: float, bound: float, empty_objective: float) -> bool:
    gap = objective - bound
    return gap <= RELATIVE_TOLERANCE * abs(objective) or gap <= ABSOLUTE_TOLERANCE * abs(empty_objective)
