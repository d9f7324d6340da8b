"""The standard suite, version 1. Its problems never change: another set would be another version.

Draws come from `random.random`, whose sequence Python keeps, and go only through arithmetic that IEEE 754
fixes to the last bit. So no machine and no NumPy changes a figure.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import shelfspace

VERSION = 1
#: Written by `python -m benchmarks.standard`.
KNOWN = Path(__file__).with_name("standard.json")
Table = dict[str, list[Any]]
_LEVELS = 5
#: From the bottom up: height, depth and demand factor.
_SHELVES = ((40, 60, 0.8), (34, 50, 0.95), (28, 40, 1.15), (34, 40, 1.2), (24, 40, 0.9))


class Recipe(NamedTuple):
    products: int
    shelves: int
    #: The delivery cycles of mean demand that the shelves hold.
    cover: float
    rule: str = ""


FAMILIES = {
    "one shelf": [
        *(Recipe(10, 1, 0.6), Recipe(10, 1, 1.3), Recipe(15, 1, 0.25), Recipe(20, 1, 1), Recipe(30, 1, 1.6)),
        *(Recipe(50, 1, 0.5), Recipe(100, 1, 1.2), Recipe(300, 1, 0.8), Recipe(1000, 1, 1.4)),
        Recipe(2000, 1, 1),
    ],
    "bays": [
        *(Recipe(10, 3, 0.8), Recipe(20, 4, 1.1), Recipe(30, 5, 0.7), Recipe(60, 5, 1.4)),
        *(Recipe(120, 10, 1), Recipe(250, 15, 1.2), Recipe(600, 25, 0.9)),
    ],
    "substitution": [
        *(Recipe(10, 1, 0.7), Recipe(40, 1, 0.4), Recipe(200, 1, 1.1), Recipe(1000, 1, 0.7)),
        *(Recipe(25, 4, 0.6), Recipe(80, 5, 1.2)),
    ],
    "elasticity": [
        *(Recipe(10, 1, 1), Recipe(50, 1, 0.6), Recipe(500, 1, 0.9)),
        *(Recipe(20, 4, 0.7), Recipe(50, 5, 0.6), Recipe(150, 10, 0.5)),
    ],
    "rules": [
        *(Recipe(25, 1, 0.5, "minimums"), Recipe(100, 5, 0.8, "minimums"), Recipe(40, 1, 1, "changes")),
        *(Recipe(40, 4, 1.2, "changes"), Recipe(200, 1, 0.9, "share"), Recipe(50, 5, 1.1, "share")),
    ],
    "blocks": [
        *(Recipe(10, 3, 0.7), Recipe(12, 2, 1), Recipe(30, 4, 0.6), Recipe(80, 10, 0.7)),
        Recipe(200, 15, 0.6),
    ],
}


def problems() -> Iterator[shelfspace.Problem]:
    recipes = [(family, recipe) for family, of_family in FAMILIES.items() for recipe in of_family]
    for number, (family, recipe) in enumerate(recipes, 1):
        size = f"{recipe.products} x {recipe.shelves}"
        yield _problem(f"{family} {number:02}: {size}", family, recipe, Random(1000 * VERSION + number))


def known() -> dict[str, Any]:
    return json.loads(KNOWN.read_text(encoding="utf-8"))


def _problem(name: str, family: str, recipe: Recipe, draws: Random) -> shelfspace.Problem:
    count, options = recipe.products, dict[str, Any]()
    products = _products(count, recipe.shelves > 1, draws)
    units = [48 // depth for depth in products.get("depth", [48] * count)]
    cycles = zip(products["mean_daily_sales"], products["days_to_delivery"], units, strict=True)
    needs = [recipe.cover * mean * days / deep for mean, days, deep in cycles]
    width = math.fsum(need * wide for need, wide in zip(needs, products["width"], strict=True))
    shelves = _shelves(recipe.shelves, round(width / recipe.shelves, 1), family == "elasticity")
    if family == "substitution":
        options["substitution"] = round(0.3 + 0.5 * draws.random(), 2)
    if family == "elasticity":
        products["space_elasticity"] = _uniform(draws, count, 0.05, 0.3, 2)
        products["current_facings"] = [math.ceil(need / recipe.cover) for need in needs]
    if family == "blocks":
        options["block_by"] = "brand"
    if recipe.rule == "minimums":
        products |= {"min_facings": [2 + int(3 * draws.random()) for _ in needs], "optional": ["yes"] * count}
    if recipe.rule == "changes":
        products |= _present(products, shelves, needs, draws)
        options["max_changes"] = count // 4
    if recipe.rule == "share":
        options["constraints"] = ["share:column=brand,value=B1,least=0.4,most=0.6"]
    products |= {"store": [f"generated: standard {VERSION}"] * count, "category": [name] * count}
    return shelfspace.read_problem(products, shelves=shelves, demand="normal", **options)


def _uniform(draws: Random, count: int, low: float, high: float, digits: int = 1) -> list[float]:
    return [round(low + (high - low) * draws.random(), digits) for _ in range(count)]


def _products(count: int, is_sized: bool, draws: Random) -> Table:
    """Sales are a product of uniform draws, so skewed much as log-normal ones are. Lengths are in cm."""
    usual = 6 if is_sized else 1.5
    means = [round(usual * math.prod(_uniform(draws, 4, 0.4, 1.6, 3)), 3) for _ in range(count)]
    brands = math.isqrt(count)
    table: Table = {
        "product": [f"P{number:04}" for number in range(1, count + 1)],
        "brand": [f"B{1 + int(brands * draws.random())}" for _ in means],
        "width": _uniform(draws, count, 3, 18),
        "mean_daily_sales": means,
        "std_daily_sales": [round(math.sqrt(mean * (1 + 2 * draws.random())), 3) for mean in means],
        "days_to_delivery": [(2, 3, 5, 7)[int(4 * draws.random())] for _ in means],
    }
    if is_sized:
        table |= {"height": _uniform(draws, count, 10, 36), "depth": _uniform(draws, count, 5, 16)}
    return table


def _shelves(count: int, width: float, has_factors: bool) -> Table:
    table: Table = {"shelf": [f"S{number + 1}" for number in range(count)], "width": [width] * count}
    if count > 1:
        heights, depths, factors = map(list, zip(*(_SHELVES[k % _LEVELS] for k in range(count)), strict=True))
        table["bay"] = [f"Bay {number // _LEVELS + 1}" for number in range(count)]
        table["level"] = [number % _LEVELS + 1 for number in range(count)]
        table |= {"height": heights, "depth": depths} | ({"demand_factor": factors} if has_factors else {})
    return table


def _present(products: Table, shelves: Table, needs: list[float], draws: Random) -> Table:
    """A plan that fits and is out of date: each product in turn, on the emptiest shelf that takes it."""
    room = [round(10 * width) for width in shelves["width"]]
    table: Table = {"current_facings": [], "current_shelf": []}
    for product, need in enumerate(needs):
        high = [
            s
            for s in range(len(room))
            if len(room) == 1 or shelves["height"][s] >= products["height"][product]
        ]
        shelf, width = max(high, key=room.__getitem__), round(10 * products["width"][product])
        facings = min(round(need * (0.4 + 1.2 * draws.random())), room[shelf] // width)
        room[shelf] -= facings * width
        table["current_facings"].append(facings)
        table["current_shelf"].append(shelves["shelf"][shelf] if facings else None)
    return table
