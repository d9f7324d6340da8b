"""The products and their shelves."""

from dataclasses import dataclass
from decimal import Decimal

import polars as pl

from shelfspace.tables.reading import Reading
from shelfspace.tables.sources import Source, open_table


@dataclass(frozen=True)
class Layout:
    products: pl.DataFrame
    shelves: pl.DataFrame
    unit: str | None
    products_name: str
    shelves_name: str


def read_layout(
    products: Source,
    *,
    shelves: Source | None,
    shelf_width: float | str | Decimal | None,
    reading: Reading,
    with_sales: bool = False,
) -> Layout:
    goods, name = open_table(products, "products")
    boards, other = open_table({"width": [shelf_width]} if shelves is None else shelves, "shelves")
    return Layout(goods.with_row_index("row", 2), boards.with_row_index("row", 2), None, name, other)
