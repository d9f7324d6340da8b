"""The problems with blocks: four with a best known plan, variations of those, and generated bays."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import shelfspace
from shelfspace_generated import product_table, shelf_table

#: The objectives of the best plans known by brand. None is proven optimal.
BEST_KNOWN = {"aisle": 17.022227, "small": 41.430715, "medium": 21.459313, "large": 11.106634}
_EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
_HEIGHTS, _DEPTHS = (40, 34, 34, 28, 24, 30), (60, 50, 50, 40, 40, 40)


def known(name: str, data: Path, varied: bool = False) -> shelfspace.Problem:
    """If `varied`, the shelves are 30% narrower, and the blocks are eight classes of height."""
    files = data / "aalto" / name / "products.csv", data / "aalto" / name / "shelves.csv"
    if name == "aisle":
        files = _EXAMPLES / "aisle.csv", _EXAMPLES / "aisle_shelves.csv"
    products, shelves = map(pl.read_csv, files)
    if varied:
        products = products.with_columns(brand=(pl.col("height").rank("ordinal") - 1) * 8 // pl.len())
        shelves = shelves.with_columns((pl.col("width") * 0.7).round())
    return shelfspace.read_problem(products, shelves=shelves, block_by="brand")


def generated(
    count: int, blocks: int, bays: int, levels: int, seed: int, like: bool = False, **options: Any
) -> shelfspace.Problem:
    """Brands of unequal size, on shelves that hold about one delivery cycle of mean demand."""
    products, rng = product_table(count, seed, sized=True), np.random.default_rng(seed)
    odds = np.arange(1, blocks + 1) ** -0.7
    brands = np.r_[np.arange(blocks), rng.choice(blocks, count - blocks, p=odds / odds.sum())]
    shelves = shelf_table(products, bays * levels) | {
        "bay": np.arange(1, bays + 1).repeat(levels),
        "level": np.tile(np.arange(1, levels + 1), bays),
        "height": np.tile(_HEIGHTS[:levels], bays),
        "depth": np.tile(_DEPTHS[:levels], bays),
    }
    if like:
        shelves |= {"height": np.full(bays * levels, 36), "depth": np.full(bays * levels, 50)}
    products["brand"] = [f"B{brand + 1}" for brand in brands]
    return shelfspace.read_problem(products, shelves=shelves, block_by="brand", **options)
