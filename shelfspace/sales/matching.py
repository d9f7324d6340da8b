"""Which sales belong to which row of the product table."""

import logging
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from shelfspace.errors import InputError
from shelfspace.model.arrays import Ints
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.tables import Layout, match_barcodes, respelt
from shelfspace.tables.table import quoted

_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class Matches:
    """Matrices of product rows by series, with 1 where a row takes a series as its own, or borrows it."""

    own: csr_array
    borrowed: csr_array
    #: Each product row's store in the matrix, or -1.
    stores: Ints


def spelt_as(layout: Layout, matrix: SalesMatrix) -> SalesMatrix:
    """The sales, with stores and categories spelt as the products or else the shelves have them."""
    series = matrix.series
    for key in ("store", "category"):
        known = layout.products if key in layout.products else layout.shelves
        if key in series and key in known:
            series = series.with_columns(respelt(series[key], matrix.name, key, known[key]))
    return replace(matrix, series=series)


def in_every_store(layout: Layout, matrix: SalesMatrix) -> Layout:
    """Products and shelves that name no store apply to each store of the sales."""
    if "store" not in matrix.series or "store" in layout.products or "store" in layout.shelves:
        return layout
    stores = matrix.series.select(pl.col("store").unique(maintain_order=True))
    return replace(layout, products=stores.join(layout.products, how="cross", maintain_order="left_right"))


def match(layout: Layout, matrix: SalesMatrix) -> Matches:
    """Join by store and product, and list the sales that belong to no product."""
    products = layout.products.with_row_index("at")
    series = matrix.series.with_row_index("series")
    if "store" in series and "store" not in products:
        if series["store"].n_unique() > 1:
            raise InputError(
                f"{matrix.name} has several stores and {layout.products_name} has none: add a store column"
            )
        series = series.drop("store")
    series = spelt_like(series, "store", products) if "store" in series else series
    own = _links(products, spelt_like(series, "product", products))
    borrowed = own.clear()
    if "reference_product" in products:
        borrowers = products.with_columns(product="reference_product").drop_nulls("product")
        lenders = spelt_like(series, "product", borrowers)
        borrowed = _links(borrowers.drop("category", strict=False), lenders)
        _check_references(layout, borrowers, lenders, matrix.name)
    if own.is_empty() and borrowed.is_empty():
        raise InputError(
            f"{matrix.name} has no sales of any product in {layout.products_name}: it has "
            f"{names(series, 3)}, against {names(products, 3)}. Name the right columns with --column"
        )
    _report_strays(layout, matrix, series, pl.concat([own, borrowed]))

    stores = np.zeros(products.height, np.int64)
    if "store" in series:
        known = series[matrix.store_starts[:-1]].select("store", number=pl.int_range(pl.len()))
        found = products.select("store").join(known, "store", "left", nulls_equal=True, maintain_order="left")
        stores = found["number"].fill_null(-1).to_numpy()
    shape = (products.height, series.height)
    return Matches(_matrix(own, shape), _matrix(borrowed, shape), stores)


def spelt_like(series: pl.DataFrame, key: str, products: pl.DataFrame) -> pl.DataFrame:
    """With the barcodes under `key` written as `products` has them."""
    ids, known = (frame[key].drop_nulls().unique().to_list() for frame in (series, products))
    spellings = {} if set(known).issuperset(ids) else match_barcodes(ids, known)
    return series.with_columns(pl.col(key).replace(spellings)) if spellings else series


def _links(products: pl.DataFrame, series: pl.DataFrame) -> pl.DataFrame:
    """A category only tells apart the rows of a product that both tables have in several."""
    keys = [key for key in ("store", "product") if key in series]
    if "category" not in products or "category" not in series:
        return products.select("at", *keys).join(series, keys, nulls_equal=True).select("at", "series")
    left = products.select("at", *keys, "category", alone=pl.col("category").n_unique().over(keys) == 1)
    links = left.join(series, keys, nulls_equal=True)
    links = links.with_columns(same=pl.col("category").eq_missing(pl.col("category_right")))
    # A category that was not asked for may use the same id for another product.
    clashes = (pl.col("same").any().over("at")) & _reuses_ids(series, keys)
    anywhere = (pl.col("alone") | (pl.len().over("at") == 1)) & ~clashes
    return links.filter(pl.col("same") | anywhere).select("at", "series")


def _reuses_ids(series: pl.DataFrame, keys: list[str]) -> bool:
    """Whether so many ids recur in several categories that these are not just products that moved."""
    return series.select(keys).is_duplicated().sum() > series.height / 2


def _matrix(links: pl.DataFrame, shape: tuple[int, int]) -> csr_array:
    return csr_array((np.ones(links.height), (links["at"].to_numpy(), links["series"].to_numpy())), shape)


def _check_references(layout: Layout, borrowers: pl.DataFrame, lenders: pl.DataFrame, sales: str) -> None:
    unknown = borrowers.join(lenders, "product", "anti", maintain_order="left")
    lines = [
        f"{layout.products_name}, row {row}, reference_product: {quoted(product)} has no sales in {sales}"
        for row, product in unknown.select("row", "product").unique(maintain_order=True).iter_rows()
    ]
    if lines:
        more = [f"… and {len(lines) - 20} more"] if len(lines) > 20 else []
        raise InputError("\n".join([*lines[:20], *more, "Name a product that has sales, or leave it blank"]))


def _report_strays(layout: Layout, matrix: SalesMatrix, series: pl.DataFrame, links: pl.DataFrame) -> None:
    if "store" in series:
        planned = series.join(layout.products, "store", "semi", nulls_equal=True, maintain_order="left")
        if others := series["store"].n_unique() - planned["store"].n_unique():
            _log.warning("%s: stores that are not planned, and so left out: %d", matrix.name, others)
        series = planned
    strays = series.join(links, "series", "anti", maintain_order="left")
    if strays.height:
        units = matrix.units.sum(axis=1)
        _log.warning(
            "%s: left out %.3g%% of the units, as their products are not among those planned from %s: %s",
            matrix.name,
            100 * units[strays["series"].to_numpy()].sum() / (units[series["series"].to_numpy()].sum() or 1),
            layout.products_name,
            names(strays),
        )


def names(rows: pl.DataFrame, most: int = 20) -> str:
    """Some products for a message, each with its store."""
    stores = rows["store"][:most] if "store" in rows else [None] * most
    shown = [
        quoted(product) + ("" if store is None else f" in store {quoted(store)}")
        for product, store in zip(rows["product"][:most], stores, strict=False)
    ]
    return ", ".join(shown) + (f" and {rows.height - most:,} more" if rows.height > most else "")
