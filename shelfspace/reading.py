"""From the user's tables to problems: one for each store and category."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, Unpack

import numpy as np
import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.model.arrays import Ints
from shelfspace.model.chain import UNLIMITED, Chain, Groups
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.dimensions import millionths
from shelfspace.model.problem import Problem
from shelfspace.model.rules import Rules
from shelfspace.tables import Layout, Reading, ReadingOptions, Source, read_layout

_KEYS = ("store", "category")
_LENGTHS = ("width", "height", "depth", "weight", "max_weight")
#: What a blank cell means.
_BLANKS = {
    "min_facings": 0, "max_facings": UNLIMITED, "units_per_facing": 0, "max_stack": 1, "case_pack": 0,
    "current_facings": 0, "value": 1.0, "space_elasticity": 0.0, "demand_factor": 1.0,
}  # fmt: skip
_log = logging.getLogger("shelfspace")


class ProblemOptions(ReadingOptions, total=False):
    """The keyword arguments of `read_problems`."""

    shelf_width: float | str | Decimal | None
    shelves: Source | None
    sales: Source | None
    demand: str | None
    substitution: float
    min_facings: int
    min_days_of_supply: float
    min_cases: float
    optional: bool
    store: str | None
    category: str | None
    plugins: Iterable[Plugin]


def read_problem(products: Source, **options: Unpack[ProblemOptions]) -> Problem:
    """Read the one problem in `products`: a file, a pandas or Polars frame, or a dict of columns.

    It takes the options of `read_problems`; `store` and `category` pick one problem out of several.
    """
    problems = read_problems(products, **options)
    if len(problems) > 1:
        raise InputError(
            f'The products make {len(problems)} problems, such as "{problems[0].label}" and '
            f'"{problems[1].label}": pick one with store= and category=, or call read_problems'
        )
    return problems[0]


def read_problems(
    products: Source,
    *,
    shelf_width: float | str | Decimal | None = None,
    shelves: Source | None = None,
    sales: Source | None = None,
    demand: str | None = None,
    substitution: float = 0.0,
    min_facings: int = 0,
    min_days_of_supply: float = 0.0,
    min_cases: float = 0.0,
    optional: bool = False,
    store: str | None = None,
    category: str | None = None,
    plugins: Iterable[Plugin] = (),
    **reading: Unpack[ReadingOptions],
) -> Sequence[Problem]:
    """Read a problem for each store and category, in order of appearance. Each option is a flag's twin."""
    for name in reading.keys() - ReadingOptions.__annotations__.keys():
        raise InputError(unknown_name("option", name, ProblemOptions.__annotations__))
    check_range("--substitution", substitution, 1)
    rules = checked_rules(min_facings, min_days_of_supply, min_cases, optional)
    how = Reading(**reading)
    layout = read_layout(
        products, shelves=shelves, shelf_width=shelf_width, reading=how, with_sales=sales is not None
    )
    chosen = distribution_named(demand, sales is not None, plugins)
    if sales is None:
        return build_chain(*grouped(layout, store, category), chosen, rules, substitution)
    from shelfspace.sales.fitting import fit_demands, read_ledger
    from shelfspace.sales.matching import in_every_store

    ledger = read_ledger(sales, layout, how)
    layout, starts = grouped(in_every_store(layout, ledger), store, category)
    return build_chain(layout, starts, fit_demands(layout, starts, ledger, how, chosen), rules, substitution)


def check_range(flag: str, value: float, most: float) -> None:
    if not isinstance(value, Real) or math.isnan(value) or not 0 <= float(value) <= most:
        raise InputError(f"{flag} must be a number from 0 to {most:,.0f}, not {value!r}")


def checked_rules(min_facings: int, min_days_of_supply: float, min_cases: float, optional: bool) -> Rules:
    check_range("--min-facings", min_facings, 1e9)
    check_range("--min-days-of-supply", min_days_of_supply, 1e9)
    check_range("--min-cases", min_cases, 1e9)
    if min_facings != int(min_facings):
        raise InputError(f"--min-facings must be a whole number, not {min_facings!r}")
    return Rules(int(min_facings), float(min_days_of_supply), float(min_cases), bool(optional))


def distribution_named(name: str | None, has_sales: bool, plugins: Iterable[Plugin]) -> Distribution:
    if name is None and has_sales:
        from shelfspace.sales.fitting import DEFAULT_WITH_SALES

        name = DEFAULT_WITH_SALES
    distribution = load_registry(plugins).find("distribution", name or "normal").item()
    if distribution.needs_history and not has_sales:
        raise InputError(f"--demand {name} is fitted to a sales history: give one with --sales")
    return distribution


def grouped(layout: Layout, store: str | None = None, category: str | None = None) -> tuple[Layout, Ints]:
    """Sort the products so that rows `starts[k]:starts[k + 1]` are problem k."""
    products, shelves = layout.products, layout.shelves
    if lacking := [key for key in _KEYS if key in shelves and key not in products]:
        shared = [key for key in _KEYS if key in shelves and key in products]
        _check_all_have_shelves(layout, shared)
        places = shelves.select(shared + lacking).unique(maintain_order=True)
        products = _joined(places, products, shared)
    for key, wanted in zip(_KEYS, (store, category), strict=True):
        if wanted is not None:
            known = products[key].unique().drop_nulls().to_list() if key in products else []
            if str(wanted) not in known:
                raise InputError(f"{layout.products_name}: {unknown_name(key, str(wanted), known)[:400]}")
            products = products.filter(pl.col(key) == str(wanted))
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
    layout: Layout, starts: Ints, demand: Distribution | list[Demand], rules: Rules, substitution: float
) -> Chain:
    """The problems of a `grouped` layout."""
    products = layout.products
    if rules.min_cases:
        _check_case_packs(layout)
    firsts = products[starts[:-1]]
    shared = [key for key in _KEYS if key in layout.shelves]
    _check_all_have_shelves(replace(layout, products=firsts), shared)
    shelves = _joined(firsts.with_row_index("problem").select("problem", *shared), layout.shelves, shared)
    position = (pl.int_range(pl.len()).over("problem") + 1).cast(pl.String)
    shelves = shelves.with_columns(shelf=pl.coalesce("shelf", position) if "shelf" in shelves else position)
    _check_current_shelves(layout, shelves["shelf"])
    keys = [firsts[key].to_list() if key in firsts else [None] * firsts.height for key in _KEYS]
    return Chain(
        keys=list(zip(*keys, strict=True)),
        products=Groups(_columns(products, rules, are_products=True), starts),
        shelves=Groups(_columns(shelves, rules, are_products=False), _starts(shelves["problem"].to_numpy())),
        demand=demand,
        rules=rules,
        substitution=float(substitution),
        unit=layout.unit,
    )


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


def _check_case_packs(layout: Layout) -> None:
    if "case_pack" not in layout.products:
        raise InputError(f"{layout.products_name}: --min-cases needs a case_pack column")
    if blank := layout.products["case_pack"].null_count():
        _log.warning("%s: --min-cases skips %d products without a case_pack", layout.products_name, blank)


def _check_current_shelves(layout: Layout, shelves: pl.Series) -> None:
    if "current_shelf" in layout.products:
        unknown = layout.products.filter(~pl.col("current_shelf").is_in(shelves.implode()))
        for row, name in unknown["row", "current_shelf"].head(1).iter_rows():
            where = f"{layout.products_name}, row {row}, current_shelf"
            _log.warning('%s: "%s" is no shelf; %d such cells count as blank', where, name, unknown.height)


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
