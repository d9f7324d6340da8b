"""The shelves that the products name: where they stand now, and where they are locked."""

import logging
from dataclasses import dataclass
from functools import partial

import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.tables import Layout

_COLUMNS = ("locked_shelf", "current_shelf")
_log = logging.getLogger("shelfspace")


@dataclass(frozen=True)
class NamedShelves:
    shelves: pl.DataFrame
    #: Which of store and category the shelves have.
    keys: list[str]
    #: After `join_bays`, the `joined` name of each old shelf.
    renamed: pl.DataFrame | None

    def joined(self, products: pl.DataFrame) -> pl.DataFrame:
        """The products with the names that their shelves have now."""
        for column in _COLUMNS:
            if self.renamed is not None and column in products:
                on = [*self.keys, column]
                names = self.renamed.select(*self.keys, "joined", pl.col("shelf").alias(column)).unique(on)
                products = products.join(names, on=on, how="left", nulls_equal=True, maintain_order="left")
                products = products.with_columns(pl.coalesce("joined", column).alias(column)).drop("joined")
        return products

    def check(self, layout: Layout) -> None:
        for column in filter(layout.has, _COLUMNS):
            found = layout.found(["row", column], partial(self._first_unknown, column))
            for row, name, _ in found.head(1).iter_rows():
                where = f"{layout.products_name}, row {row}, {column}"
                if column == "locked_shelf":
                    raise InputError(
                        f"{where}: {unknown_name('shelf', name, set(self.shelves['shelf']))[:400]}"
                    )
                where = f"{layout.present.name}, shelf" if layout.present else where
                _log.warning(
                    '%s: "%s" is no shelf; %d such cells count as blank', where, name, found["count"].sum()
                )

    def _first_unknown(self, column: str, products: pl.DataFrame) -> pl.DataFrame:
        known = self.shelves.select(*self.keys, pl.col("shelf").alias(column))
        unknown = (
            self.joined(products).drop_nulls(column).join(known, known.columns, "anti", maintain_order="left")
        )
        return unknown["row", column].head(1).with_columns(count=unknown.height)
