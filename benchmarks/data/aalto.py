"""The three Aalto shelf sets, as published and in this project's columns."""

import polars as pl

from benchmarks.data.sales import Files, as_csv
from benchmarks.data.sources import Sources

SIZES = ("small", "medium", "large")
_REPOSITORY = ("gamma-opt/ShelfSpaceAllocation.jl", "ca78aab")
#: Assumed, as the source has no spread: variance over mean. And the one shelf's depth and days to delivery.
_VARIANCE_RATIO, _DEPTH, _DAYS = 2, 400, 7


def aalto(sources: Sources) -> Files:
    yield "aalto/LICENSE.txt", sources.github(*_REPOSITORY, "LICENSE").read_bytes()
    for size in SIZES:
        products, shelves = (
            sources.github(*_REPOSITORY, f"examples/instances/{size}/{name}.csv").read_bytes()
            for name in ("products", "shelves")
        )
        yield f"aalto/{size}/raw_products.csv", products
        yield f"aalto/{size}/raw_shelves.csv", shelves
        raw = pl.read_csv(products, infer_schema_length=None)
        yield f"aalto/{size}/products.csv", as_csv(_products(raw))
        yield f"aalto/{size}/one_shelf.csv", as_csv(_one_shelf(raw))
        yield f"aalto/{size}/shelves.csv", as_csv(_shelves(pl.read_csv(shelves)))


def _products(raw: pl.DataFrame) -> pl.DataFrame:
    mean = pl.col("monthly_demand") / 30
    return raw.select(
        product="product_id" if "product_id" in raw else "id",
        brand="blocking_field",
        width=pl.col("width").ceil().cast(int),
        height=pl.col("height").cast(float).round(2),
        depth=pl.col("depth").cast(float).round(2),
        weight=pl.col("weight").round(5),
        mean_daily_sales=mean.round(6),
        std_daily_sales=(_VARIANCE_RATIO * mean).sqrt().round(6),
        days_to_delivery=pl.col("replenishment_interval").cast(int),
        max_facings=pl.col("max_facing").cast(int),
    )


def _one_shelf(raw: pl.DataFrame) -> pl.DataFrame:
    kept = ("product", "width", "mean_daily_sales", "std_daily_sales")
    behind = (_DEPTH // pl.col("depth")).cast(int).clip(1)
    return _products(raw).select(*kept, days_to_delivery=_DAYS, units_per_facing=behind)


def _shelves(raw: pl.DataFrame) -> pl.DataFrame:
    return raw.select(
        shelf=pl.format("S{}", pl.int_range(1, pl.len() + 1)),
        bay="module",
        level="level",
        width="total_width",
        height="total_height",
        depth="total_length",
        max_weight="product_max_unit_weight",
    )
