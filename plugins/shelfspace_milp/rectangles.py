"""The rule of blocks as rows: a range of levels and two edges for each block, and big-M rows for each pair.

With a tolerance or an order, where within its rectangle a product stands matters too, and it gets an x.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, combinations_with_replacement, permutations
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from shelfspace import Blocks, Ints, Problem


class Stand(NamedTuple):
    """Whether a product stands on a shelf, and the width that it takes there."""

    is_there: Any
    span: Any


class Names(NamedTuple):
    products: Sequence[str]
    shelves: Sequence[str]
    blocks: Sequence[str]


class Rectangles:
    """`variable(name, most)` makes an integer from 0, and `row(name, row)` adds a row."""

    def __init__(
        self,
        problem: Problem,
        blocks: Blocks,
        stands: Mapping[tuple[int, int], Stand],
        names: Names,
        variable: Callable[[str, int], Any],
        row: Callable[[str, Any], None],
    ) -> None:
        self._problem, self._blocks, self._names = problem, blocks, names
        self._variable, self._row = variable, row
        self._widths: list[int] = problem.shelf_widths.tolist()
        self._big = max(self._widths) + 1
        #: By block, product and shelf.
        self._stands: dict[int, dict[int, dict[int, Stand]]] = {}
        for (product, shelf), stand in stands.items():
            self._stands.setdefault(int(blocks.of_product[product]), {}).setdefault(product, {})[shelf] = (
                stand
            )
        self._left, self._right, self._x = dict[int, Any](), dict[int, Any](), dict[int, Any]()
        #: By block and shelf: the binaries of the ranges that cover it, and their widths.
        self._covers: dict[tuple[int, int], list[tuple[Any, Any]]] = {}
        self._in_bay: dict[int, list[Any]] = {}
        for block in self._stands:
            self._add_block(block)
        self._add_levels()
        self._add_pairs()
        if blocks.tolerance or len(blocks.order) > 1:
            self._add_products()
            self._add_order()

    def positions(self, facings: Ints, shelves: Ints) -> Ints:
        """From the variables' values. Products without an x stand side by side from their block's edge."""
        positions, taken = np.zeros(facings.size, np.int64), dict[tuple[int, int], int]()
        for product in np.flatnonzero(facings).tolist():
            run = int(self._blocks.of_product[product]), int(shelves[product])
            edge = taken.get(run, self._left[run[0]].value)
            positions[product] = self._x[product].value if self._x else edge
            taken[run] = edge + facings[product] * self._problem.widths[product]
        return positions

    def _add_block(self, block: int) -> None:
        name, stands, shelf_names = self._names.blocks[block], self._stands[block], self._names.shelves
        usable = {shelf for own in stands.values() for shelf in own}
        left = self._left[block] = self._variable(f"left({name})", self._big - 1)
        right = self._right[block] = self._variable(f"right({name})", self._big - 1)
        widths, reaches, self._in_bay[block] = [], [], []
        for bay in self._blocks.bays:
            ranges = []
            for low, high in combinations_with_replacement(range(len(bay)), 2):
                if bay[low] in usable and bay[high] in usable:
                    label = f"({name},{shelf_names[bay[low]]},{high - low + 1})"
                    most = max(self._widths[shelf] for shelf in bay[low : high + 1])
                    ranges.append(is_taken := self._variable(f"levels{label}", 1))
                    widths.append(width := self._variable(f"breadth{label}", most))
                    reaches.append(most * is_taken)
                    self._row(f"has_levels{label}", width <= most * is_taken)
                    for shelf in bay[low : high + 1]:
                        self._covers.setdefault((block, shelf), []).append((is_taken, width))
            self._in_bay[block].append(sum(ranges))
        self._row(f"one_rectangle({name})", sum(self._in_bay[block]) <= 1)
        self._row(f"edges({name})", left + sum(widths) == right)
        self._row(f"in_bay({name})", right <= sum(reaches))
        for bay in self._blocks.bays:
            for shelf in filter(usable.__contains__, bay):
                here = {product: own[shelf] for product, own in stands.items() if shelf in own}
                load = pyo.quicksum(stand.span for stand in here.values())
                breadth = sum(width for _, width in self._covers[block, shelf])
                self._row(f"holds({name},{shelf_names[shelf]})", load <= breadth)
                for product, stand in here.items():
                    pair = f"({self._names.products[product]},{shelf_names[shelf]})"
                    self._row(f"inside{pair}", stand.is_there <= self._cover(block, shelf))
                    if self._widths[shelf] < max(self._widths[other] for other in bay):
                        self._unless(f"short{pair}", left + load - self._widths[shelf], 1 - stand.is_there)

    def _cover(self, block: int, shelf: int) -> Any:
        return sum(is_taken for is_taken, _ in self._covers[block, shelf])

    def _unless(self, name: str, excess: Any, excused: Any) -> None:
        self._row(name, excess <= self._big * excused)

    def _add_levels(self) -> None:
        """The rectangles on a level fit side by side. The pairs imply it, but this bounds the cost."""
        for bay in self._blocks.bays:
            widest = max(self._widths[shelf] for shelf in bay)
            for shelf in bay:
                covers = [
                    self._covers[block, shelf] for block in self._stands if (block, shelf) in self._covers
                ]
                if len(covers) > 1:
                    tolerance = self._blocks.tolerance
                    total = sum(width - tolerance * is_taken for own in covers for is_taken, width in own)
                    self._row(f"level({self._names.shelves[shelf]})", total <= max(widest - tolerance, 0))

    def _add_pairs(self) -> None:
        names, tolerance = self._names.blocks, self._blocks.tolerance
        excuses: dict[int, Any] = dict.fromkeys(self._stands, 0)
        for block, stands in self._stands.items():
            if self._problem.widths[list(stands)].min() <= tolerance:  # It may then stand within another.
                excuses[block] = is_thin = self._variable(f"thin({names[block]})", 1)
                self._unless(
                    f"is_thin({names[block]})",
                    self._right[block] - self._left[block] - tolerance,
                    1 - is_thin,
                )
        for pair in combinations(self._stands, 2):
            shared = [
                s for s in range(len(self._widths)) if all((block, s) in self._covers for block in pair)
            ]
            apart = excuses[pair[0]] + excuses[pair[1]]
            for one, other in permutations(pair) if shared else ():
                label = f"({names[one]},{names[other]})"
                apart += (is_before := self._variable(f"before{label}", 1))
                self._unless(
                    f"is_before{label}", self._right[one] - self._left[other] - tolerance, 1 - is_before
                )
            for shelf in shared:
                both = sum(self._cover(block, shelf) for block in pair)
                self._row(f"apart({names[pair[0]]},{names[pair[1]]},{shelf + 1})", both <= 1 + apart)

    def _add_products(self) -> None:
        names, self._ends = self._names.products, dict[int, Any]()
        everyone = {product: own for stands in self._stands.values() for product, own in stands.items()}
        for product, own in everyone.items():
            block, name = int(self._blocks.of_product[product]), names[product]
            x = self._x[product] = self._variable(f"x({name})", self._big - 1)
            end = self._ends[product] = x + sum(stand.span for stand in own.values())
            self._row(f"from_left({name})", self._left[block] <= x)
            self._row(f"to_right({name})", end <= self._right[block])
            shortfall = sum(
                (self._big - self._widths[shelf]) * stand.is_there for shelf, stand in own.items()
            )
            self._row(f"on_shelf({name})", end + shortfall <= self._big)
        for one, other in combinations(everyone, 2):
            shared = everyone[one].keys() & everyone[other].keys()
            are_kin = self._blocks.of_product[one] == self._blocks.of_product[other]
            # Without a tolerance, rectangles part the blocks, and any order within one does as well.
            orders = [(one, other), (other, one)] if self._blocks.tolerance else [(one, other)] * int(are_kin)
            apart = 0
            for first, second in orders if shared else ():
                label = f"({names[first]},{names[second]})"
                apart += (is_ahead := self._variable(f"ahead{label}", 1))
                self._unless(f"is_ahead{label}", self._ends[first] - self._x[second], 1 - is_ahead)
            for shelf in sorted(shared) if orders else ():
                both = everyone[one][shelf].is_there + everyone[other][shelf].is_there
                self._row(f"beside({names[one]},{names[other]},{shelf + 1})", both <= 1 + apart)

    def _add_order(self) -> None:
        """Some product of the earlier block begins before some product of the later one ends."""
        order, names = [block for block in self._blocks.order if block in self._stands], self._names.blocks
        begins, ends = {}, {}
        for block in order:
            begins[block] = self._variable(f"begins({names[block]})", self._big - 1)
            ends[block] = self._variable(f"ends({names[block]})", self._big - 1)
            for side in ("first", "last"):
                witnesses = []
                for product, own in self._stands[block].items():
                    label = f"{side}({self._names.products[product]})"
                    witnesses.append(is_it := self._variable(label, 1))
                    self._row(f"placed_{label}", is_it <= sum(stand.is_there for stand in own.values()))
                    excess = (
                        self._x[product] - begins[block]
                        if side == "first"
                        else ends[block] - self._ends[product]
                    )
                    self._unless(f"is_{label}", excess, 1 - is_it)
                self._row(f"one_{side}({names[block]})", sum(witnesses) == sum(self._in_bay[block]))
        for early, late in combinations(order, 2):
            for bay, (here, also) in enumerate(zip(self._in_bay[early], self._in_bay[late], strict=True)):
                label = f"({names[early]},{names[late]},{bay + 1})"
                if not isinstance(here, int):
                    self._row(f"bay_order{label}", here + sum(self._in_bay[late][:bay]) <= 1)
                    self._unless(f"order{label}", begins[early] + 1 - ends[late], 2 - here - also)
