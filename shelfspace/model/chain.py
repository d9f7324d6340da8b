"""Many problems, stored as columns and built one at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, overload

import numpy as np

from shelfspace import spool
from shelfspace.errors import InputError
from shelfspace.model.arrays import Flags, Ints
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.details import Delisted, Details
from shelfspace.model.dimensions import MILLION
from shelfspace.model.facing_limits import ZONE, within_widths
from shelfspace.model.groups import Groups, StoredGroups
from shelfspace.model.obstacles import Needs
from shelfspace.model.positions import bays_of
from shelfspace.model.problem import Problem
from shelfspace.model.rules import Rules
from shelfspace.model.stack import Stack
from shelfspace.model.variability import Variability

#: Products × shelves in a problem with several shelves. Building it takes some 60 bytes for each.
MOST_PAIRS = 20_000_000


@dataclass(frozen=True, repr=False)
class Chain(Sequence[Problem]):
    """A slice of a chain is cheap to send to a worker, which a list of problems is not."""

    keys: list[tuple[str | None, str | None]]
    products: Groups | StoredGroups
    shelves: Groups
    #: One distribution for the table's means and deviations, or each problem's demand fitted to its sales.
    demand: Distribution | list[Demand]
    rules: Rules
    substitution: float
    unit: str | None
    delisted: list[tuple[Delisted, ...]] | None = None
    variabilities: list[Variability] | None = None

    def __post_init__(self) -> None:
        products, shelves = np.diff(self.products.starts), np.diff(self.shelves.starts)
        for index in np.flatnonzero((products * shelves > MOST_PAIRS) & (shelves > 1))[:1]:
            raise self._too_large(index, f"over the limit of {MOST_PAIRS:,} pairs")

    def _too_large(self, index: int, why: str) -> InputError:
        label = " / ".join(part for part in self.keys[index] if part is not None)
        products, shelves = (np.diff(rows.starts)[index] for rows in (self.products, self.shelves))
        return InputError(
            f"{label or 'The problem'} has {products:,} products × {shelves:,} shelves, {why}: "
            "split it with a store or category column in both tables"
        )

    def __repr__(self) -> str:
        return f"<{len(self)} problems of {self.products.starts[-1]} products in all>"

    def __len__(self) -> int:
        return len(self.keys)

    @overload
    def __getitem__(self, index: int) -> Problem: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Problem]: ...
    def __getitem__(self, index: int | slice) -> Problem | Sequence[Problem]:
        chosen = range(len(self))[index]
        if isinstance(chosen, int):
            return self._build(chosen)
        if chosen.step != 1 or not chosen:
            return [self._build(number) for number in chosen]
        part = slice(chosen.start, chosen.stop)
        return replace(
            self,
            keys=self.keys[part],
            products=self.products.part(chosen.start, chosen.stop),
            shelves=self.shelves.part(chosen.start, chosen.stop),
            demand=self.demand[part] if isinstance(self.demand, list) else self.demand,
            delisted=self.delisted and self.delisted[part],
            variabilities=self.variabilities and self.variabilities[part],
        )

    def take(self, indices: Sequence[int]) -> Chain:
        return replace(
            self,
            keys=[self.keys[index] for index in indices],
            products=self.products.take(indices),
            shelves=self.shelves.take(indices),
            demand=[self.demand[index] for index in indices]
            if isinstance(self.demand, list)
            else self.demand,
            delisted=self.delisted and [self.delisted[index] for index in indices],
            variabilities=self.variabilities and [self.variabilities[index] for index in indices],
        )

    @property
    def can_stack(self) -> bool:
        has_terms = self.rules.constraints or self.rules.cost_terms or self.rules.blocks
        return not has_terms and self.shelves.starts[-1] == len(self)

    def stack(self) -> Stack:
        """All the problems as one, by giving each product its own shelf's limits."""
        shelves = self.shelves.rows(0, len(self))
        problem = self._problem(0, self.products.rows(0, len(self)), self._by_product(shelves))
        return Stack(problem, self.products.starts, shelves["width"])

    def present_stock(self) -> Ints:
        """What each product's present facings hold; on the deepest shelf, if its own is not known."""
        if self.can_stack:
            products, shelves = self.products.rows(0, len(self)), self.shelves.rows(0, len(self))
            facings: Ints = products["current_facings"]
            units, _ = self.rules.apply(products, self._by_product(shelves), np.zeros(facings.size))
            return facings * units[:, 0]
        stocks = []
        for problem in self:
            if (present := problem.present) is not None:
                units = problem.units_per_facing
                own = np.full(len(units), -1) if present.shelves is None else present.shelves
                behind = np.where(own < 0, units.max(axis=1), units[np.arange(len(units)), own])
                stocks.append(present.facings * behind)
        return np.concatenate(stocks)

    def _by_product(self, shelves: dict[str, Any]) -> dict[str, Any]:
        counts = np.diff(self.products.starts)
        return {"shelf": shelves["shelf"][:1]} | {
            name: np.asarray(column, object if name == ZONE else None).repeat(counts)[:, None]
            for name, column in shelves.items()
            if isinstance(column, np.ndarray) or name == ZONE
        }

    def _build(self, index: int) -> Problem:
        products, shelves = self.products.rows(index, index + 1), self.shelves.rows(index, index + 1)
        try:
            return self._problem(index, products, shelves)
        except MemoryError:
            raise self._too_large(index, "too many for this machine's memory") from None

    def _problem(self, index: int, products: dict[str, Any], shelves: dict[str, Any]) -> Problem:
        is_stack = shelves["width"].ndim == 2
        if isinstance(self.demand, list):
            demand = Demand.joined(self.demand) if is_stack else self.demand[index]
        else:
            figures = (products[name] for name in ("mean_daily_sales", "std_daily_sales", "days_to_delivery"))
            demand = Demand(next(figures), next(figures), next(figures), self.demand)
        widths, shelf_widths = products["width"], shelves["width"]
        units, limits = self.rules.apply(products, shelves, demand.mean)
        required, fewest, most = limits.resolve()
        most, obstacle = within_widths(fewest, most, widths, shelf_widths), None
        has_needs = (limits.minimums or limits.locks is not None) and not is_stack
        if has_needs and not _plainly_fits(widths, shelf_widths, required, fewest, most):
            obstacle = Needs(products, shelves, self.unit, limits, required, fewest, most > 0).obstacle()

        divisor, rule, blocks = 1, self.rules.blocks, None
        if not is_stack:
            lengths = (*widths.tolist(), *shelf_widths.tolist(), rule.tolerance if rule else 0)
            divisor = _power_of_ten(math.gcd(MILLION, *lengths))
        if rule:
            bays = bays_of(shelf_widths.size, shelves.get("bay_number"), shelves.get("walk"))
            blocks = rule.apply(products["block"], products["product"], bays, divisor)
        factors, elasticities = shelves.get("demand_factor"), products.get("space_elasticity")
        return Problem(
            *self.keys[index],
            products=products["product"],
            shelves=shelves["shelf"],
            widths=widths // divisor,
            shelf_widths=shelf_widths.max(axis=0) if is_stack else shelf_widths // divisor,
            width_scale=MILLION // divisor,
            required=required,
            shelf_min_facings=fewest,
            shelf_max_facings=most,
            units_per_facing=units,
            demand=demand,
            values=products["value"] if "value" in products else np.ones(widths.size),
            demand_factors=factors.ravel() if factors is not None and (factors != 1).any() else None,
            space_elasticities=elasticities if elasticities is not None and elasticities.any() else None,
            current_facings=products.get("current_facings"),
            substitution=self.substitution,
            obstacle=obstacle,
            constraints=self.rules.constraints,
            cost_terms=self.rules.cost_terms,
            blocks=blocks,
            _starts=self.products.starts if is_stack else None,
            _columns=self.products.written_rows(index, len(self) if is_stack else index + 1),
            _details=Details(
                unit=self.unit,
                facing_limits=limits,
                lacks_depths=not (
                    "units_per_facing" in products or ("depth" in products and "depth" in shelves)
                ),
                delisted=self.delisted[index] if self.delisted else (),
                variability=self.variabilities[index] if self.variabilities and not is_stack else None,
                names=products.get("name"),
                brands=products.get("brand"),
                heights=products.get("height"),
                current_shelves=products.get("current_shelf"),
                sequence=products.get("sequence"),
                is_sorted=self.rules.is_sorted,
                block_column=rule.column if rule else None,
                block_cells=products.get("block"),
                shelf_bay_numbers=shelves.get("bay_number"),
                shelf_walk=shelves.get("walk"),
                shelf_bays=shelves.get("bay"),
                shelf_levels=shelves.get("level"),
                shelf_heights=shelves.get("height"),
            ),
        )


def product_count(problems: Sequence[Problem]) -> int:
    if isinstance(problems, Chain):
        return int(problems.products.starts[-1])
    return sum(len(problem.products) for problem in problems)


def spans_of(problems: Sequence[Problem]) -> list[range]:
    """The indices of each slice in which problems are solved and written. Only a long chain has several."""
    count = -(-product_count(problems) // spool.SLICE_ROWS) if isinstance(problems, Chain) else 1
    if not isinstance(problems, Chain) or count <= spool.FEW_SLICES:
        return [range(len(problems))]
    starts = problems.products.starts
    edges = starts.searchsorted(starts[-1] * np.arange(count + 1) // count).tolist()
    return [range(first, end) for first, end in pairwise(edges) if first < end]


def slices_of(problems: Sequence[Problem]) -> Iterator[Sequence[Problem]]:
    """The problems of each of those spans, in memory."""
    if not isinstance(problems, Chain):
        yield problems
    elif len(spans := spans_of(problems)) == 1:
        yield replace(problems, products=problems.products.loaded())
    else:
        yield from map(problems.take, spans)


def terms_of(problems: Sequence[Problem]) -> list[object]:
    """All their constraints and cost terms, without building the problems of a chain."""
    owners: Sequence[Rules | Problem] = [problems.rules] if isinstance(problems, Chain) else problems
    return [term for owner in owners for term in (*owner.constraints, *owner.cost_terms)]


def keys_of(problems: Sequence[Problem]) -> list[tuple[str | None, str | None]]:
    """Each problem's store and category, without building the problems of a chain."""
    if isinstance(problems, Chain):
        return problems.keys
    return [(problem.store, problem.category) for problem in problems]


def _plainly_fits(widths: Ints, shelf_widths: Ints, required: Flags, fewest: Ints, most: Ints) -> bool:
    """A quick look that spares most problems the search for an obstacle."""
    need = (fewest.max(axis=1) * required) @ widths.astype(np.float64)
    return bool(need < 0.999 * shelf_widths.sum(dtype=np.float64) and most[required].all())


def _power_of_ten(number: int) -> int:
    """The largest power of ten that divides `number`."""
    digits = str(number)
    return 10 ** (len(digits) - len(digits.rstrip("0")))
