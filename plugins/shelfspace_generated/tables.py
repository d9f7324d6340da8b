"""Products with log-normal sales and mixed sizes in centimetres, and shelves to go with them."""

from __future__ import annotations

from typing import Any

import numpy as np

import shelfspace

_SHELF_DEPTHS = (60, 50, 40, 40)
_SHELF_HEIGHTS = (40, 34, 28, 34, 24)


def product_table(count: int, seed: int = 0, *, sized: bool = False) -> dict[str, Any]:
    """Columns of `count` products; if `sized`, with the heights and depths that several shelves need."""
    rng = np.random.default_rng(seed)
    mean = rng.lognormal(0.3, 0.7, count) * (4 if sized else 1)
    table = {
        "product": [f"P{number:03}" for number in range(1, count + 1)],
        "width": rng.uniform(3, 15, count).round(1),
        "mean_daily_sales": mean.round(3),
        "std_daily_sales": np.sqrt(mean * rng.uniform(1, 3, count)).round(3),
        "days_to_delivery": rng.choice([2, 3, 5, 7], count),
    }
    if sized:
        table |= {"height": rng.uniform(10, 36, count).round(1), "depth": rng.uniform(5, 16, count).round(1)}
    return table


def shelf_table(products: dict[str, Any], count: int = 1, cover: float = 1.0) -> dict[str, Any]:
    """Columns of `count` shelves that together hold about `cover` delivery cycles of mean demand."""
    units = 48 // products["depth"] if "depth" in products else 1
    facings = products["mean_daily_sales"] * products["days_to_delivery"] / units
    table = {"width": np.full(count, round(float(cover * facings @ products["width"]) / count, 1))}
    if "depth" in products:
        table |= {"height": np.resize(_SHELF_HEIGHTS, count), "depth": np.resize(_SHELF_DEPTHS, count)}
    return table


def generate(
    count: int, *, cover: float = 1.0, shelves: int = 1, seed: int = 0, **options: Any
) -> shelfspace.Problem:
    """A problem of `count` products. The other `options` are those of `read_problem`."""
    products = product_table(count, seed, sized=shelves > 1)
    category = f"generated: {count} products, cover {cover:g}, seed {seed}"
    return shelfspace.read_problem(
        products | {"category": [category] * count}, shelves=shelf_table(products, shelves, cover), **options
    )
