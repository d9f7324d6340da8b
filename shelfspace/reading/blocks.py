"""Each product's block and its turn on a shelf, from the columns that the flags name."""

import numpy as np
import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.model.blocks import BlockRule
from shelfspace.model.columns import Columns
from shelfspace.model.dimensions import millionths
from shelfspace.options.problems import ProblemOptions
from shelfspace.tables import Layout, report_respellings, respellings


def with_blocks(layout: Layout, options: ProblemOptions) -> tuple[pl.DataFrame, BlockRule | None]:
    """The products with their `block`, and their `sequence` from left to right where anything decides it."""
    products, rule = layout.products, None
    if options.block_by is not None:
        header, cells = _column(layout, "--block-by", options.block_by)
        products = products.with_columns(block=_names(cells, layout.products_name, header))
        tolerance = int(millionths(np.array([layout.block_tolerance]), round_up=False)[0])
        rule = BlockRule(header, tolerance, _order(options, products["block"], header))
    keys = []
    if "brand" in products and not (rule and options.sort_by):
        keys.append(_ranks(products["brand"]))
    if options.sort_by is not None:
        keys.append(_ranks(_column(layout, "--sort-by", options.sort_by)[1]))
    if keys:
        products = products.with_columns(sequence=keys[0] * (products.height + 1) + keys[-1])
    return products, rule


def _column(layout: Layout, flag: str, asked: str) -> tuple[str, pl.Series]:
    try:
        header = Columns(layout.written).meant(asked)
    except InputError:
        raise InputError(
            f"{layout.products_name}: {flag}: {unknown_name('column', asked, layout.written)}"
        ) from None
    cells = layout.written[header](layout.products["row"].to_numpy())
    is_text = cells.dtype == object
    return header, pl.Series(cells.tolist(), dtype=pl.String) if is_text else pl.Series(cells).fill_nan(None)


def _names(cells: pl.Series, source: str, header: str) -> pl.Series:
    """Numbers as a person writes them, and one spelling for each name."""
    if cells.dtype.is_float():
        names = {number: f"{number:.15g}" for number in cells.drop_nulls().unique()}
        return cells.replace_strict(names, default=None, return_dtype=pl.String)
    spellings = respellings(cells.unique(maintain_order=True))
    report_respellings(spellings, source, header)
    return cells.replace(spellings)


def _order(options: ProblemOptions, blocks: pl.Series, header: str) -> tuple[str, ...]:
    known, asked = blocks.drop_nulls().unique(maintain_order=True).to_list(), list(options.block_order)
    spellings = respellings(asked, known)
    order = [spellings.get(name, name) for name in asked]
    for turn, name in enumerate(order):
        if name not in known:
            raise InputError(
                f"--block-order: in the column {header}, {unknown_name('block', name, known)[:400]}"
            )
        if name in order[:turn]:
            raise InputError(f'--block-order names "{name}" twice; name each block once')
    return tuple(order)


def _ranks(cells: pl.Series) -> pl.Series:
    """Numbers rise, text is alphabetical whatever its case, and blanks come last."""
    if cells.dtype != pl.String:
        ranks = cells.rank("dense")
    else:
        texts = sorted(cells.drop_nulls().unique(), key=lambda text: (text.casefold(), text))
        ranks = cells.cast(pl.Enum(texts)).to_physical()
    return ranks.cast(pl.Int64).fill_null(len(cells))
