"""Joining the present plan to the products: `current_facings`, `current_shelf`, and what is delisted."""

import logging
from dataclasses import replace

import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.details import Delisted
from shelfspace.tables import Layout, match_barcodes, name_key, respelt
from shelfspace.tables.layout.present import PresentPlan
from shelfspace.tables.table import listed, quoted

_KEYS = ("store", "category")
_UNTITLED = "Planogram"
_log = logging.getLogger("shelfspace")


def with_present(layout: Layout) -> Layout:
    """The products must have their stores and categories, and none may be left out yet."""
    if (present := layout.present) is None:
        return layout
    products = layout.products.drop("current_facings", "current_shelf", strict=False)
    rows = _keyed(present, products, layout) if present.is_drawing else present.rows
    keys = [key for key in _KEYS if key in rows and key in products]
    for name in (*keys, "product"):
        rows = _respelt(rows, name, products[name], present.name)
    if "shelf" in rows and "shelf" in layout.shelves:
        rows = _respelt(rows, "shelf", layout.shelves["shelf"], present.name)
    _check_single(present, rows, keys, layout)
    known = rows.select(*keys, "product", pl.col("facings", "^shelf$").name.prefix("current_"))
    products = products.join(known, on=[*keys, "product"], how="left", maintain_order="left")
    if products["current_facings"].null_count() == products.height:
        raise InputError(
            f"{present.name} names no product of {layout.products_name}: it has {_sample(rows, keys)}, "
            f"where that has {_sample(products, keys)}"
        )
    gone = rows.filter(pl.col("facings") > 0).join(
        products, on=[*keys, "product"], how="anti", maintain_order="left"
    )
    gone = gone.drop([key for key in _KEYS if key not in keys], strict=False)
    return replace(layout, products=products, present=replace(present, rows=gone))


def delisted(layout: Layout, problems: pl.DataFrame, shelves: pl.DataFrame) -> list[tuple[Delisted, ...]]:
    """What only the present plan has, for each of `problems`; `shelves` has each shelf's `problem`.

    Where the plan names no category, a product belongs to the first one with its shelf, or else the first.
    """
    assert layout.present is not None
    gone = layout.present.rows
    gone = gone if "shelf" in gone else gone.with_columns(shelf=pl.lit(None, pl.String))
    keys = [key for key in _KEYS if key in gone]
    owners = problems.select(pl.int_range(pl.len(), dtype=pl.UInt32).alias("problem"), "^(store|category)$")
    pairs = gone.join(owners, on=keys) if keys else gone.join(owners, how="cross")
    if "category" in owners and "category" not in gone:
        pairs = pairs.join(
            shelves.select("problem", "shelf", there=True), on=["problem", "shelf"], how="left"
        )
        if "shelf" in layout.shelves:  # Its shelf may be that of a category that was not picked.
            is_known = pl.col("shelf").is_in(layout.shelves["shelf"].implode()).fill_null(False)
            pairs = pairs.filter(pl.col("there").is_not_null() | ~is_known)
        pairs = pairs.sort("there", "problem", nulls_last=True)
        pairs = pairs.unique(["row", *["store"] * ("store" in pairs)], keep="first")
    lists: list[list[Delisted]] = [[] for _ in range(problems.height)]
    for problem, *row in pairs.sort("row")["problem", "product", "facings", "shelf"].iter_rows():
        lists[problem].append(Delisted(*row))
    return list(map(tuple, lists))


def report_unplanned(layout: Layout) -> None:
    """A store that the plan lacks starts from empty shelves, which its planner may not mean."""
    if layout.present and (keys := [key for key in _KEYS if key in layout.products]):
        found = layout.products.group_by(keys, maintain_order=True).agg(pl.col("current_facings").count())
        if labels := [" / ".join(row) for row in found.filter(current_facings=0).select(keys).iter_rows()]:
            _log.warning(
                "%s has no plan for %s: those shelves count as empty", layout.present.name, listed(labels, 5)
            )


def _keyed(present: PresentPlan, products: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Find the store and category that each title of a drawing names."""
    rows = present.rows.rename({"category": "title"}).with_columns(_spaced(pl.col("title")))
    for keys in (_KEYS, _KEYS[1:], _KEYS[:1]):
        if set(keys) <= set(products.columns):
            known = (
                products.select(keys)
                .unique()
                .with_columns(title=_spaced(pl.concat_str(keys, separator=" / ")))
            )
            if (keyed := rows.join(known, on="title", maintain_order="left")).height:
                return keyed
    titles = rows["title"].unique(maintain_order=True)
    if len(titles) == 1 and (titles[0] == _UNTITLED or not set(_KEYS) & set(products.columns)):
        return rows
    raise InputError(
        f"{present.name} draws {listed([quoted(title) for title in titles], 3)}, and {layout.products_name} "
        "has no such store or category"
    )


def _spaced(text: pl.Expr) -> pl.Expr:
    return text.str.replace_all(r"[\s\p{Cc}]+", " ")


def _respelt(rows: pl.DataFrame, name: str, known: pl.Series, source: str) -> pl.DataFrame:
    """Mend the names that lost their leading zeros to a spreadsheet, or a line break to a drawing."""
    if name != "product":
        rows = rows.with_columns(respelt(rows[name], source, name, known))
    ours, theirs = rows[name].drop_nulls().unique(), known.unique()
    if (strays := ours.filter(~ours.is_in(theirs.implode()))).is_empty():
        return rows
    free = theirs.filter(~theirs.is_in(ours.implode())).to_list()
    drawn = {"".join(letter if letter.isprintable() else " " for letter in text): text for text in free}
    mended = {stray: drawn[stray] for stray in strays if stray in drawn} | match_barcodes(strays, free)
    alike = {name_key(text): text for text in free}
    for stray in [stray for stray in sorted(strays) if stray not in mended and name_key(stray) in alike][:1]:
        twin = quoted(alike[name_key(stray)])
        _log.warning("%s: the %s %s counts as another than %s", source, name, quoted(stray), twin)
    return rows.with_columns(pl.col(name).replace(mended)) if mended else rows


def _check_single(present: PresentPlan, rows: pl.DataFrame, keys: list[str], layout: Layout) -> None:
    """A plan of several stores is no one store's, and several categories must not share a product."""
    for key in (key for key in _KEYS if key in rows and key not in keys):
        is_mixed = rows.select(*keys, "product").is_duplicated().any()
        if is_mixed or (key == "store" and rows[key].n_unique() > 1):
            raise InputError(
                f"{present.name} has several plans, by {key}, and {layout.products_name} has no {key}: "
                f"add a {key} column there, or keep one plan"
            )


def _sample(rows: pl.DataFrame, keys: list[str]) -> str:
    return (
        listed([quoted(" / ".join(row)) for row in rows.select(*keys, "product").head(3).iter_rows()])
        or "none"
    )
