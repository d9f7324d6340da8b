"""Tiny random problems with blocks, and their optima from the rule as docs/blocks.md words it.

Nothing here uses the model's view of bays, blocks or positions: only the tables that the problem came from.
"""

import itertools
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pytest

import shelfspace
from benchmarks.enumerated import plans


@dataclass
class Tiny:
    products: dict
    shelves: dict
    options: dict

    @cached_property
    def problem(self):
        return shelfspace.read_problem(self.products, shelves=self.shelves, block_by="brand", **self.options)

    def is_kept(self, stands):
        """`stands` has the product, shelf, left and right edge of each product with a facing."""
        bays, levels = self.shelves["bay"], self.shelves["level"]
        if any(left < 0 or right > self.shelves["width"][shelf] for _, shelf, left, right in stands):
            return False
        for (_, shelf, *one), (_, other_shelf, *other) in itertools.combinations(stands, 2):
            if shelf == other_shelf and max(one[0], other[0]) < min(one[1], other[1]):
                return False
        corners = {}
        for product, shelf, left, right in stands:
            corners.setdefault(self.products["brand"][product] or product, []).append(
                (list(dict.fromkeys(bays)).index(bays[shelf]), levels[shelf], left, right)
            )
        boxes = {}
        for block, points in corners.items():
            bay, level, left, right = zip(*points, strict=True)
            if len(set(bay)) > 1:
                return False
            boxes[block] = bay[0], min(level), max(level), min(left), max(right)
        for a, b in itertools.combinations(boxes.values(), 2):
            meet = a[0] == b[0] and max(a[1], b[1]) <= min(a[2], b[2])
            if meet and min(a[4], b[4]) - max(a[3], b[3]) > self.options.get("block_tolerance", 0):
                return False
        order = [boxes[block] for block in self.options.get("block_order", ()) if block in boxes]
        return not any(
            a[0] > b[0] or (a[0] == b[0] and a[3] >= b[4]) for a, b in itertools.combinations(order, 2)
        )

    def holds(self, result):
        plan = zip(result.shelves, result.positions, result.facings * self.products["width"], strict=True)
        return self.is_kept([(k, shelf, x, x + span) for k, (shelf, x, span) in enumerate(plan) if span])

    def _can_stand(self, waiting, stands):
        """What breaks the rule does so with more products too, but for the order, which is tested last."""
        if not waiting:
            return self.is_kept(stands)
        (product, shelf, span), rest = waiting[0], waiting[1:]
        loose = Tiny(self.products, self.shelves, self.options | {"block_order": ()})
        tries = (
            [*stands, (product, shelf, x, x + span)] for x in range(self.shelves["width"][shelf] - span + 1)
        )
        return any(loose.is_kept(more) and self._can_stand(rest, more) for more in tries)

    @cached_property
    def optimum(self):
        """None if there is no plan."""
        facings, shelves, objectives = plans(self.problem)
        for at in objectives.argsort():
            spans = facings[at] * self.products["width"]
            if self._can_stand([(k, shelves[at, k], span) for k, span in enumerate(spans) if span], []):
                return float(objectives[at])
        return None


@cache
def _tiny(seed):
    rng = np.random.default_rng(seed)
    count, levels = 5, int(rng.integers(2, 4))
    mean = rng.uniform(1, 6, count).round(2)
    products = {
        "product": list("vwxyz"),
        "brand": ["A", "B", "A", *rng.choice(["A", "B", "B", "C", None], 2)],
        "width": rng.integers(1, 5, count),
        "mean_daily_sales": mean,
        "std_daily_sales": np.sqrt(mean),
        "days_to_delivery": [2] * count,
        "max_facings": [2] * count,
        "min_facings": (rng.random(count) < rng.choice([0, 0.3, 0.9])).astype(int),
        "depth": rng.choice([10, 20], count),
        "height": rng.choice([10, 20, 30], count),
    }
    shelves = {
        "bay": ["L"] * (levels - 1) + [rng.choice(["L", "L", "R"]) if levels > 2 else "L"],
        "level": rng.permutation(levels) + 1,
        "width": rng.integers(4, 8, levels if rng.random() < 0.3 else 1).repeat(levels),
        "height": rng.permutation([30, 20, 30][:levels]),
        "depth": rng.choice([20, 40, 60], levels),
    }
    shelves["width"] = rng.permutation(shelves["width"])[:levels].tolist()
    options = {}
    if rng.random() < 0.3:
        options["block_tolerance"] = int(rng.integers(1, 3))
    if rng.random() < 0.3:
        options["block_order"] = rng.permutation(sorted(set(products["brand"]) - {None})).tolist()
    today = {
        "current_facings": rng.integers(0, 2, count),
        "current_shelf": rng.integers(1, levels + 1, count),
    }
    match seed % 8:
        case 1:
            products |= {"min_facings": rng.integers(0, 3, count), "optional": [True] * count}
        case 2:
            products["space_elasticity"] = rng.uniform(0, 0.5, count)
            shelves["demand_factor"] = rng.uniform(0.7, 1.3, levels)
        case 3:
            options["substitution"] = 0.6
        case 4:
            products["shelf_zone"] = rng.choice(["cold", "dry", None], count).tolist()
            shelves["shelf_zone"] = ["cold", "dry", "cold|dry"][:levels]
        case 5:
            products |= today | {
                "locked": rng.random(count) < 0.4,
                "min_facings": [0] * count,
                "height": [10] * count,
            }
        case 6:
            products |= today
            options |= {"max_changes": int(rng.integers(1, 4)), "change_cost": 0.2}
        case 7:
            options["constraints"] = ["share:value=A,least=0.3,most=0.5"]
    return Tiny(products, shelves, options)


@pytest.fixture
def tiny():
    return _tiny
