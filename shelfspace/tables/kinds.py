"""Which kind of table a file holds where nobody has said, and what it lacks to be of a kind."""

import re

from shelfspace.errors import Incomplete, InputError, Need
from shelfspace.options.kinds import Source
from shelfspace.tables.fields import ESSENTIAL, FIELDS, MEAN
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.hints import require
from shelfspace.tables.headers.meanings import SYNONYM
from shelfspace.tables.options import Reading
from shelfspace.tables.sales.shape import dated_headers, find_shape
from shelfspace.tables.table import Table


def kind_of(table: Table, reading: Reading) -> str | None:
    """None if the table has no column of any kind."""
    claims = {kind: _claims(table, kind, reading) for kind in FIELDS}
    goods, sales = claims["products"], claims["sales"]
    products = goods.evidence.keys("store", "category", "product")
    lists_products = "product" in goods and 2 * len(set(products)) > len(products)
    names_products = "product" in goods and goods["product"].meaning.rank <= SYNONYM
    possible = {"products": lists_products, "shelves": not names_products, "sales": False}
    complete = [
        kind for kind in FIELDS if possible.get(kind, True) and ESSENTIAL[kind] <= claims[kind].keys()
    ]
    if not complete and (dated_headers(sales) or (sales.keys() | sales.tied.keys()) & {"date", "year"}):
        # A product table may have a date, as that of an estimate has.
        is_dated_list = lists_products and MEAN in goods and goods[MEAN].meaning.rank <= SYNONYM
        return "products" if is_dated_list and len(set(products)) == len(products) else "sales"

    def points(kind: str) -> tuple[int, bool]:
        found = sum(
            (1 + (one.meaning.rank <= SYNONYM)) * (1 + (name in ESSENTIAL[kind]))
            for name, one in claims[kind].items()
        )
        return found, bool(re.search(kind[:4], table.name.rpartition("/")[2], re.IGNORECASE))

    # Sales without any date, and with a row for each product, are a list of products.
    others = [kind for kind in FIELDS if kind != "sales" or not lists_products]
    best = max(complete or others, key=points)
    return best if claims[best] or table.head.missing else None


def lacks(source: Source, kind: str, reading: Reading) -> tuple[Need, ...]:
    """The columns that a table lacks, without reading its rows. Any other fault is left to its reader."""
    try:
        claims = Claims(open_table(source, kind, reading), kind, reading)
        if kind == "sales":
            find_shape(claims)
        else:
            require(claims, sorted(ESSENTIAL[kind]))
    except InputError as error:
        return error.needs if isinstance(error, Incomplete) else ()
    return ()


def _claims(table: Table, kind: str, reading: Reading) -> Claims:
    """A flag that this table refuses is reported once its kind is known."""
    try:
        return Claims(table, kind, reading)
    except InputError:
        return Claims(table, kind, Reading())
