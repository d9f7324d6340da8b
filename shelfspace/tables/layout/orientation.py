"""Products that stand sideways or lie flat."""

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables.layout.records import Records

#: The size that each orientation swaps with the depth.
_SWAPPED = {"side": "width", "flat": "height"}


def check_orientations(products: Records, shelves: Records, unit: str | None) -> None:
    if not products.has("orientation"):
        products.values.pop("orientation", None)
        return
    column = products.columns["orientation"]
    words = products.values["orientation"] = products.values["orientation"].str.to_lowercase()
    column.refuse(~words.is_in(["front", *_SWAPPED]), "is not front, side or flat")
    for word, size in _SWAPPED.items():
        for name in (size, "depth"):
            is_blank = products.values[name].is_null() if name in products.values else True
            column.refuse((words == word) & is_blank, f"swaps {size} and depth, so it needs the {name}")
    stated = [size for size in ("height", "depth") if size in products.units or size in shelves.units]
    if stated and unit is None and words.is_in(list(_SWAPPED)).any():
        raise InputError(
            f"{products.faults.name}: an orientation swaps two sizes, but the {stated[0]} has a unit and the "
            "width has none; say which unit that is, as in --unit cm"
        )


def oriented(products: pl.DataFrame) -> pl.DataFrame:
    """The sizes as the products stand."""
    if "orientation" not in products:
        return products
    for word, size in _SWAPPED.items():
        if {size, "depth"} <= set(products.columns):
            turned = pl.when(pl.col("orientation") == word)
            products = products.with_columns(
                turned.then("depth").otherwise(size).alias(size), depth=turned.then(size).otherwise("depth")
            )
    return products.drop("orientation")
