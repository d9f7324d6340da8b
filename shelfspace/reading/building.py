"""From checked tables to a chain of problems."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.model.arrays import Ints
from shelfspace.model.chain import Chain
from shelfspace.model.columns import Columns
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.dimensions import millionths
from shelfspace.model.facing_limits import UNLIMITED
from shelfspace.model.groups import Groups, StoredGroups
from shelfspace.model.rules import Rules
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.bays import check_levels, join_bays, with_walk
from shelfspace.reading.blocks import with_blocks
from shelfspace.reading.named_shelves import NamedShelves
from shelfspace.reading.present import delisted, report_unplanned, with_present
from shelfspace.reading.rules import rules_of
from shelfspace.tables import Layout, report_respellings, respellings

_KEYS = ("store", "category")
_LENGTHS = ("width", "height", "depth", "weight", "max_weight")
#: What a blank cell means.
_BLANKS = {
    "min_facings": 0, "max_facings": UNLIMITED, "units_per_facing": 0, "max_stack": 1, "case_pack": 0,
    "current_facings": 0, "value": 1.0, "space_elasticity": 0.0, "demand_factor": 1.0,
    "locked": False, "locked_facings": -1, "max_units_per_facing": UNLIMITED,
}  # fmt: skip


def grouped(layout: Layout, store: str | None = None, category: str | None = None) -> tuple[Layout, Ints]:
    """Sort the products so that rows `starts[k]:starts[k + 1]` are problem k."""
    products, shelves = layout.products, layout.shelves
    if lacking := [key for key in _KEYS if key in shelves and key not in products]:
        shared = [key for key in _KEYS if key in shelves and key in products]
        _check_all_have_shelves(layout, shared)
        places = shelves.select(shared + lacking).unique(maintain_order=True)
        products = _joined(places, products, shared)
    layout = with_present(replace(layout, products=products))
    products = layout.products
    for key, wanted in zip(_KEYS, (store, category), strict=True):
        if wanted is not None:
            known = products[key].unique().drop_nulls().to_list() if key in products else []
            spellings = respellings([name := str(wanted)], known)
            report_respellings(spellings, f"--{key}", key)
            if (name := spellings.get(name, name)) not in known:
                raise InputError(f"{layout.products_name}: {unknown_name(key, name, known)[:400]}")
            products = products.filter(pl.col(key) == name)
    report_unplanned(replace(layout, products=products))
    if not (keys := [key for key in _KEYS if key in products]):
        return replace(layout, products=products), np.array([0, products.height])
    changes = pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift()))
    starts = _starts(products.select(changes).to_series().to_numpy().cumsum())
    heads = products.select(keys)[starts[:-1]]
    if heads.is_duplicated().any():
        problems = heads.with_row_index().select(pl.col("index").min().over(keys)).to_series()
        owners = problems.to_numpy().repeat(np.diff(starts))
        order = np.argsort(owners, kind="stable")
        products, starts = products[order], _starts(owners[order])
    return replace(layout, products=products), starts


def build_chain(
    layout: Layout, starts: Ints, demand: Distribution | list[Demand], options: ProblemOptions
) -> Chain:
    """The problems of a `grouped` layout."""
    firsts = layout.products[starts[:-1]]
    # For stored products, the first problem shows what is wrong with the options.
    products, blocks = with_blocks(layout.loaded(firsts[:1]) if layout.stored else layout, options)
    rules = replace(rules_of(layout, options), blocks=blocks, is_sorted=options.sort_by is not None)
    shared = [key for key in _KEYS if key in layout.shelves]
    _check_all_have_shelves(replace(layout, products=firsts), shared)
    shelves = _joined(firsts.with_row_index("problem").select("problem", *shared), layout.shelves, shared)
    position = (pl.int_range(pl.len()).over("problem") + 1).cast(pl.String)
    shelves = shelves.with_columns(shelf=pl.coalesce("shelf", position) if "shelf" in shelves else position)
    if blocks:
        check_levels(layout, shelves, "--block-by")
    shelves, renamed = join_bays(layout, shelves) if options.join_bays else (shelves, None)
    named = NamedShelves(shelves := with_walk(shelves), shared, renamed)
    named.check(layout)

    def groups(part: Layout, rows: pl.DataFrame, starts: Ints) -> Groups:
        columns = _columns(named.joined(rows), rules, are_products=True)
        return Groups(columns, starts, Columns(part.written, rows["row"].to_numpy()))

    def load(indices: Sequence[int], starts: Ints) -> Groups:
        part = layout.loaded(firsts[np.asarray(indices)])
        return groups(part, with_blocks(part, options)[0], starts)

    if layout.stored:
        counts = layout.stored.counts[firsts["place"].to_numpy()]
        goods: Groups | StoredGroups = StoredGroups(load, np.r_[0, counts.cumsum()], products.columns)
    else:
        goods = groups(layout, products, starts)
    return Chain(
        keys=list(zip(*(_names(firsts, key) for key in _KEYS), strict=True)),
        products=goods,
        shelves=Groups(_columns(shelves, rules, are_products=False), _starts(shelves["problem"].to_numpy())),
        demand=demand,
        rules=rules,
        substitution=options.substitution,
        unit=layout.unit,
        delisted=delisted(layout, firsts, shelves) if layout.present else None,
    )


def _names(firsts: pl.DataFrame, key: str) -> list[str | None]:
    """One object for each different name."""
    if key not in firsts:
        return [None] * firsts.height
    names = firsts[key].to_list()
    return list(map(dict[str, str]().setdefault, names, names))


def _joined(left: pl.DataFrame, right: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    if not keys:
        return left.join(right, how="cross", maintain_order="left_right")
    return left.join(right, on=keys, nulls_equal=True, maintain_order="left_right")


def _check_all_have_shelves(layout: Layout, keys: list[str]) -> None:
    if not keys:
        return
    homeless = layout.products.join(
        layout.shelves, on=keys, how="anti", nulls_equal=True, maintain_order="left"
    )
    if (homeless := homeless.unique(keys, keep="first", maintain_order=True)).height:
        lines = [
            f"{layout.products_name}, row {row['row']}, {keys[-1]}: {layout.shelves_name} has no shelf for "
            + ", ".join(f'{key} "{row[key]}"' for key in keys)
            for row in homeless.head(20).iter_rows(named=True)
        ]
        more = [f"… and {homeless.height - 20} more"] if homeless.height > 20 else []
        raise InputError("\n".join([*lines, *more, "Add the shelves, or pick with --store and --category"]))


def _starts(groups: Ints) -> Ints:
    return np.concatenate(([0], np.flatnonzero(groups[1:] != groups[:-1]) + 1, [groups.size]))


def _columns(table: pl.DataFrame, rules: Rules, *, are_products: bool) -> dict[str, Any]:
    """Arrays without blanks. Products' sizes round up and shelves' down, so that what fits really fits."""
    blanks = _BLANKS | {"optional": rules.optional}
    columns: dict[str, Any] = {}
    for column in table.drop(*_KEYS, "row", "problem", strict=False):
        if column.name in _LENGTHS:
            sizes = column.to_numpy()
            columns[column.name] = millionths(sizes, round_up=are_products)
            columns[column.name][np.isnan(sizes)] = 0 if are_products else UNLIMITED
        elif column.dtype == pl.String:
            columns[column.name] = column
        else:
            blank = blanks.get(column.name) if column.null_count() else None
            columns[column.name] = (column if blank is None else column.fill_null(blank)).to_numpy()
    return columns
