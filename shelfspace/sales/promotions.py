"""Which promotions belong to which row of the product table, and the days that they cover."""

import logging
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.arrays import Flags, Ints
from shelfspace.sales.matching import names, spelt_like
from shelfspace.sales.matrix import SalesMatrix
from shelfspace.tables import Layout, PromotionTable, respelt
from shelfspace.tables.table import quoted

_SHOWN = 5
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class Spells:
    """Product row `rows[k]` is promoted from day `starts[k]` to before `ends[k]`. Rows ascend."""

    rows: Ints
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, table: PromotionTable, products: pl.DataFrame) -> Self:
        """`products` has each row's number as `at`."""
        promotions, keys = spelt_like(table.rows, "product", products), ["at", "start", "end"]
        parts = [products.join(promotions.filter(pl.col("store").is_null()), "product").select(keys)]
        if "store" in products:
            parts.append(products.join(promotions, ["store", "product"]).select(keys))
        rows, starts, ends = pl.concat(parts).sort("at").cast(pl.Int64).to_numpy().T
        return cls(np.ascontiguousarray(rows), starts, ends + 1)

    def days(self, rows: slice, first: np.datetime64, count: int) -> Flags:
        """Whether each of these products is promoted on each of `count` days."""
        own, size = slice(*self.rows.searchsorted([rows.start, rows.stop])), rows.stop - rows.start
        at = (self.rows[own] - rows.start) * (count + 1)
        begun, ended = (
            np.bincount(
                at + (days[own] - first.astype(np.int64)).clip(0, count), minlength=size * (count + 1)
            )
            for days in (self.starts, self.ends)
        )
        return (begun - ended).cumsum().reshape(size, count + 1)[:, :-1] > 0


@dataclass(frozen=True)
class Promotions:
    name: str
    own: Spells
    #: Those of each row's reference product.
    borrowed: Spells | None

    @classmethod
    def of(cls, table: PromotionTable, layout: Layout, matrix: SalesMatrix) -> Self:
        """Join by store and product, and list the rows that overlap or belong to no product."""
        products = layout.products.with_row_index("at")
        known = [products.select(key for key in ("store", "product") if key in products), matrix.series]
        table = PromotionTable(table.name, _with_stores(table, layout, known), table.heading)
        for key in ("product", "store"):
            _report_unknown(table, key, known, f"{layout.products_name} nor {matrix.name}")
        _report_overlaps(table)
        borrowed = None
        if "reference_product" in products:
            borrowed = Spells.of(
                table, products.with_columns(product="reference_product").drop_nulls("product")
            )
        return cls(table.name, Spells.of(table, products), borrowed)


def _with_stores(table: PromotionTable, layout: Layout, known: list[pl.DataFrame]) -> pl.DataFrame:
    """The rows with a `store`, spelt as the products have it."""
    rows, products = table.rows, layout.products
    if "store" in rows and "store" in products:
        rows = rows.with_columns(respelt(rows["store"], table.name, "store", products["store"]))
        return spelt_like(rows, "store", products)
    if "store" in rows and rows["store"].drop_nulls().n_unique() > 1:
        if "store" not in known[1]:
            raise InputError(
                f"{table.name} has several stores and the sales have none: keep one store's promotions"
            )
        stores = known[1]["store"]
        rows = rows.filter(
            respelt(rows["store"], table.name, "store", stores).is_in(stores.implode()).fill_null(True)
        )
    return rows.with_columns(store=pl.lit(None, pl.String))


def _report_unknown(table: PromotionTable, key: str, known: list[pl.DataFrame], sources: str) -> None:
    given = strays = table.rows.drop_nulls(key)
    for frame in (frame for frame in known if key in frame):
        strays = spelt_like(strays, key, frame).join(frame, key, "anti", maintain_order="left")
    if strays.is_empty():
        return
    firsts = strays.unique(key, keep="first", maintain_order=True)
    row, name = firsts.select("row", key).row(0)
    others = firsts[1:].select(product=key)
    more = f", nor are {names(others, _SHOWN)}" if others.height else ""
    text = f"{table.name}, row {row}, {key}: {quoted(name)} is in neither {sources}{more}"
    if strays.height == table.rows.height == given.height:
        raise InputError(f"{text}. No promotion is left: correct the names, or name the column with --column")
    _log.warning("%s. Promotions left out: %s", text, f"{strays.height:,}")


def _report_overlaps(table: PromotionTable) -> None:
    """A row for every store overlaps with those for single stores too."""
    rows = table.rows.sort("start", "row")
    everywhere = pl.col("store").is_null()
    reach = pl.max_horizontal(
        pl.col("end").cum_max().shift().over("store", "product"),
        pl.when(everywhere).then("end").cum_max().forward_fill().shift().over("product"),
        pl.when(everywhere).then(pl.col("end").cum_max().shift().over("product")),
    )
    later = rows.filter(pl.col("start") <= reach).sort("row")
    if later.height:
        one = later.row(0, named=True)
        shares = everywhere | (pl.col("store") == one["store"]) if one["store"] else pl.lit(True)
        spans = (pl.col("start") <= one["start"]) & (pl.col("end") >= one["start"])
        other = rows.filter(shares, spans, pl.col("row") != one["row"], product=one["product"])["row"][0]
        _log.warning(
            "%s, row %d: the promotion of %s overlaps that in row %d%s. A shared day counts once",
            table.name,
            one["row"],
            quoted(one["product"]),
            other,
            f", and {later.height - 1:,} more rows overlap others" if later.height > 1 else "",
        )
