"""Reading the problems in a user's files."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from shelfspace.errors import Incomplete, InputError
from shelfspace.extending.registry import Plugin, load_registry
from shelfspace.model.arrays import Ints
from shelfspace.model.chain import Chain
from shelfspace.model.demand import Distribution
from shelfspace.model.problem import Problem
from shelfspace.options.declaring import taking_keywords
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.building import build_chain, grouped
from shelfspace.reading.terms import check_terms
from shelfspace.tables import (
    Layout,
    Reading,
    Source,
    check_columns,
    lacks,
    read_layout,
    read_promotions,
    read_sales,
)

if TYPE_CHECKING:
    from shelfspace.sales.histories import Histories


@taking_keywords(ProblemOptions)
def read_problem(products: Source, **options: object) -> Problem:
    """Read the one problem in `products`: a file, a pandas or Polars frame, or a dict of columns.

    It takes the options of `read_problems`; `store` and `category` pick one problem out of several.
    """
    problems = _read(products, ProblemOptions.of(options))
    if len(problems) > 1:
        raise InputError(
            f'The products make {len(problems)} problems, such as "{problems[0].label}" and '
            f'"{problems[1].label}": pick one with store= and category=, or call read_problems'
        )
    return problems[0]


@taking_keywords(ProblemOptions)
def read_problems(products: Source, **options: object) -> Sequence[Problem]:
    """Read a problem for each store and category, in order of appearance.

    Each option is the twin of a flag of `shelfspace solve`: `shelf_width=200` is `--shelf-width 200`.
    """
    return _read(products, ProblemOptions.of(options))


def _read(products: Source, options: ProblemOptions) -> Sequence[Problem]:
    # These three are matched against all the products at once.
    needs_all = options.sales is not None or options.present is not None or options.block_by is not None
    return chain_of(layout_of(products, options, in_slices=not needs_all), options)[0]


def chain_of(layout: Layout, options: ProblemOptions) -> tuple[Chain, Layout]:
    """The problems, and the layout with its products in their order."""
    chosen = distribution_named(options.demand, options.sales is not None, options.plugins)
    if options.sales is None:
        layout, starts = grouped(layout, options.store, options.category)
        chain = build_chain(layout, starts, chosen, options)
    else:
        from shelfspace.sales.fitting import fit_demands
        from shelfspace.sales.horizon import horizon
        from shelfspace.sales.pile_ups import warn_of_empty_shelves

        layout, starts, histories = with_sales(layout, options)
        histories, days = horizon(histories, options.plan_from, options.horizon_days)
        demands, variabilities = fit_demands(layout, starts, histories, days, chosen, options.variance_ratio)
        chain = replace(build_chain(layout, starts, demands, options), variabilities=variabilities)
        warn_of_empty_shelves(chain, layout, histories, (one.history for one in variabilities))
    if options.has_terms:
        check_terms(chain)
    return chain, layout


def layout_of(products: Source, options: ProblemOptions, *, in_slices: bool = False) -> Layout:
    reading = Reading.within(options)
    try:
        return read_layout(
            products,
            shelves=options.shelves,
            shelf_width=options.shelf_width,
            reading=reading,
            with_sales=options.sales is not None,
            present=options.present,
            finger_space=options.finger_space,
            block_tolerance=options.block_tolerance,
            all_columns=options.has_terms
            or bool(options.block_by or options.sort_by)
            or load_registry(options.plugins).has_guests,
            in_slices=in_slices,
        )
    except Incomplete as lacking:
        later = {"sales": options.sales, "present": options.present, "promotions": options.promotions}
        more = [
            need
            for kind, source in later.items()
            if source is not None
            for need in lacks(source, kind, reading)
        ]
        raise Incomplete(*lacking.needs, *more) from None


def with_sales(layout: Layout, options: ProblemOptions) -> tuple[Layout, Ints, "Histories"]:
    """The layout, `grouped` once the sales have named the stores, and those sales with their promotions."""
    from shelfspace.sales.histories import Histories
    from shelfspace.sales.matching import in_every_store, match, spelt_as
    from shelfspace.sales.matrix import SalesMatrix
    from shelfspace.sales.promotions import Promotions

    if options.sales is None:
        raise InputError("There is no sales history: give one with --sales")
    reading = Reading.within(options)
    calendar = None if options.promotions is None else read_promotions(options.promotions, reading)
    table = read_sales(options.sales, reading, layout.products["product"])
    check_columns(reading, [*layout.headings, *table.headings, *([calendar.heading] if calendar else [])])
    matrix = spelt_as(layout, SalesMatrix.of(table))
    del table
    matrix.report_shut_periods()
    layout, starts = grouped(in_every_store(layout, matrix), options.store, options.category)
    matches = match(layout, matrix)
    promotions = Promotions.of(calendar, layout, matrix) if calendar else None
    return layout, starts, Histories(matrix, matches, layout.products["product"], promotions)


def distribution_named(name: str | None, has_sales: bool, plugins: Iterable[Plugin]) -> Distribution:
    if name is None and has_sales:
        from shelfspace.sales.fitting import DEFAULT_WITH_SALES

        name = DEFAULT_WITH_SALES
    distribution = load_registry(plugins).find("distribution", name or "normal").item()
    if distribution.needs_history and not has_sales:
        raise InputError(f"--demand {name} is fitted to a sales history: give one with --sales")
    return distribution
