"""Loading the rows of a sales table, and setting aside those that are no sales."""

import math

import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables import limits
from shelfspace.tables.cells.column import matching
from shelfspace.tables.cells.totals import LABEL, Roles, data_rows
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.sales.columns import compacted, date_parts
from shelfspace.tables.sales.shape import Shape
from shelfspace.tables.table import Table, quoted


def sales_rows(claims: Claims, shape: Shape, figures: list[int]) -> pl.DataFrame:
    table, product = claims.table, claims.get("product")
    claimed = {claim.position for claim in claims.values()}
    stand_in = [product.stand_in] if product and product.stand_in is not None else []
    timed = claims["date"].position if shape.timed else None
    frame = table.load(sorted({*claimed, *figures, *stand_in}), lambda rows: compacted(rows, claimed, timed))
    limits.check(table.name, frame.height * max(len(figures), 1), limits.ROWS["sales"], "rows")
    for at in stand_in:
        frame = _with_stand_ins(frame, str(claims["product"].position), str(at))
    dates = [] if shape.across == "month" else date_parts(claims)
    frame = data_rows(
        frame, table, Roles(dates[0] if dates else claims["product"].position, figures, dated=bool(dates))
    )
    if frame.is_empty():
        raise InputError(f"{table.name}: there are no rows of sales below the header")
    return frame


def _with_stand_ins(frame: pl.DataFrame, product: str, name: str) -> pl.DataFrame:
    blank = frame[product].is_null()
    if spaces := matching(frame[product], r"^\s*$"):
        blank |= frame[product].is_in(spaces)
    if not blank.any():
        return frame.drop(name)
    ids = frame[product].cast(pl.String)
    ids = ids.str.strip_suffix(".0") if frame[product].dtype.is_float() else ids
    filled = frame[name].cast(pl.String).zip_with(blank, ids)
    return frame.drop(name).with_columns(filled.alias(product))


def with_a_product(frame: pl.DataFrame, products: pl.Series, table: Table) -> tuple[pl.DataFrame, pl.Series]:
    """Charges and roundings have no product. Nor have most lines of a report that names each only once."""
    blank = products.null_count()
    if not 0 < 2 * blank <= frame.height or (2 * blank == frame.height and products.n_unique() > blank):
        return frame, products
    table.set_aside(frame["row"].filter(products.is_null()), "without a product")
    return frame.filter(products.is_not_null()), products.drop_nulls()


def without_totals(sales: pl.DataFrame, name: str, distinct: pl.Series, table: Table) -> pl.DataFrame:
    """Drop a product, store or category called "Total" that sells as much as all the others together."""
    for label in matching(distinct, LABEL):
        inside = sales[name] == label
        total = float(sales["units"].filter(inside).sum())
        if math.isclose(2 * total, float(sales["units"].sum()), rel_tol=0.002):
            rows, sales = sales["row"].filter(inside), sales.filter(~inside)
            table.notice(f"dropped the {name} {quoted(label)}, which holds the totals of the others")
            gone = rows.filter(~rows.is_in(sales["row"].implode())).unique(maintain_order=True)
            table.set_aside(gone, f"of the {name} {quoted(label)}")
        elif inside.any():
            table.notice(f"the {name} {quoted(label)} is kept, because it is no total of the others")
    return sales
