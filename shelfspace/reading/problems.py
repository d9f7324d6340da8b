"""Reading the problems in a user's files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Unpack

from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.model.demand import Distribution
from shelfspace.model.problem import Problem
from shelfspace.model.rules import Rules
from shelfspace.reading.building import build_chain, grouped
from shelfspace.reading.terms import ConstraintLike, CostLike, check_terms, constraints_of, cost_terms_of
from shelfspace.tables import Reading, ReadingOptions, Source, read_layout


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
    max_changes: int | None
    change_cost: float
    constraints: Iterable[ConstraintLike]
    costs: Iterable[CostLike]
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
    max_changes: int | None = None,
    change_cost: float = 0.0,
    constraints: Iterable[ConstraintLike] = (),
    costs: Iterable[CostLike] = (),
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
    registry = load_registry(plugins)
    rules = replace(
        rules,
        constraints=constraints_of(constraints, max_changes, registry),
        cost_terms=cost_terms_of(costs, change_cost, registry),
    )
    has_terms = bool(rules.constraints or rules.cost_terms)
    how = Reading(**reading)
    layout = read_layout(
        products,
        shelves=shelves,
        shelf_width=shelf_width,
        reading=how,
        with_sales=sales is not None,
        all_columns=has_terms or bool(plugins),
    )
    chosen = distribution_named(demand, sales is not None, plugins)
    if sales is None:
        chain = build_chain(*grouped(layout, store, category), chosen, rules, substitution)
        if has_terms:
            check_terms(chain)
        return chain
    from shelfspace.sales.fitting import fit_demands, read_matrix
    from shelfspace.sales.matching import in_every_store

    matrix = read_matrix(sales, layout, how)
    layout, starts = grouped(in_every_store(layout, matrix), store, category)
    return build_chain(layout, starts, fit_demands(layout, starts, matrix, how, chosen), rules, substitution)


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
