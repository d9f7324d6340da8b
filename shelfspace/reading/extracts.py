"""One problem's tables in our own columns: a planner's edits are cells in them, and they can be saved."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple, Self

import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.problem import Problem
from shelfspace.options.files import TABLES
from shelfspace.options.kinds import Source
from shelfspace.options.problems import ProblemOptions
from shelfspace.reading.problems import chain_of, layout_of, read_problem
from shelfspace.tables import Reading
from shelfspace.tables.fields import DEVIATION, MEAN, PRODUCTS
from shelfspace.tables.formats.frames import memory_table
from shelfspace.tables.formats.sources import open_table
from shelfspace.tables.headers.claims import Claims
from shelfspace.tables.headers.meanings import squash, words

#: The tables have taken these in.
_SPENT = (
    *("shelves", "shelf_width", "present", "width", "days_to_delivery", "store", "category"),
    *("columns", "sheet", "unit", "finger_space", "block_tolerance"),
)
_OF_SALES = (
    *("sales", "promotions", "plan_from", "horizon_days"),
    *("encoding", "decimal", "date_order", "sales_period", "variance_ratio"),
)
_OF_BLOCKS = ("block_order", "block_tolerance")
#: What a workbook's cell keeps of a number.
_DIGITS = 15


class Lock(NamedTuple):
    """None leaves that free. No facings take a product off the shelves, whatever its minimum."""

    facings: int | None = None
    shelf: str | None = None


class Edit(NamedTuple):
    """A product's `Lock`, a shelf's width, an option of `read_problem`, or a column of shelves.

    A column is pairs of product and shelf. A lock wins over it.
    """

    what: Literal["lock", "width", "option", "column"]
    name: str
    value: Any


@dataclass(frozen=True)
class Extract:
    """`products`, `shelves` and perhaps `present`, with the other keywords of `read_problem`."""

    tables: Mapping[str, pl.DataFrame]
    options: Mapping[str, Any]

    def edited(self, edits: Iterable[Edit]) -> Self:
        products, shelves, options = self.tables["products"], self.tables["shelves"], dict(self.options)
        for what, name, value in sorted(edits, key=lambda edit: edit.what != "column"):
            if what == "column":
                shelf = pl.col("product").replace_strict(dict(value), default=None, return_dtype=pl.String)
                products = products.with_columns(pl.coalesce(shelf, f"^{name}$").alias(name))
            elif what == "lock":
                cells = {"locked_facings": value.facings, "locked_shelf": value.shelf}
                cells |= {"locked": False} if "locked" in products else {}
                cells |= {"min_facings": 0, "optional": True} if value.facings == 0 else {}
                products = _with_cells(products, "product", name, cells)
            elif what == "width":
                if name not in shelves["shelf"]:
                    raise InputError(f'Shelf "{name}" is several joined: change them in the shelves\' file')
                shelves = _with_cells(shelves, "shelf", name, {"width": float(value)})
            else:
                options[name] = value
        stale = () if options.get("block_by") else _OF_BLOCKS
        options = {name: value for name, value in options.items() if value is not None and name not in stale}
        return type(self)({**self.tables, "products": products, "shelves": shelves}, options)

    def problem(self, unedited: Problem) -> Problem:
        """No edit changes the demand that was fitted to sales, so they are not read again."""
        keywords = {**self.options, **self.tables}
        products = keywords.pop("products")
        if "sales" not in keywords:
            return read_problem(products, **keywords)
        demand, wishes = unedited.demand, keywords.get("columns", {})
        keywords = {name: it for name, it in keywords.items() if name not in (*_OF_SALES, "demand", "sheet")}
        keywords["columns"] = {name: it for name, it in wishes.items() if name.startswith("products.")}
        figures = pl.Series(MEAN, demand.mean), pl.Series(DEVIATION, demand.std)
        keywords["columns"] |= {f"products.{it.name}": it.name for it in figures}
        problem = read_problem(products.with_columns(figures), **keywords)
        details = replace(problem._details, variability=unedited._details.variability)
        return replace(problem, demand=demand, _details=details)


def _with_cells(table: pl.DataFrame, key: str, name: str, cells: Mapping[str, object]) -> pl.DataFrame:
    return table.with_columns(
        pl.when(pl.col(key) == name)
        .then(pl.lit(value))
        .otherwise(pl.col(column) if column in table else None)
        .alias(column)
        for column, value in cells.items()
        if value is not None or column in table
    )


class Extracts:
    """The problems of some files. `options` are the keywords of `read_problems`."""

    def __init__(self, products: Source, options: Mapping[str, Any]) -> None:
        self._given, self._options = set(options), ProblemOptions.of(options)
        self.chain, self._layout = chain_of(layout_of(products, self._options), self._options)

    def extract(self, index: int) -> Extract:
        first, end = self.chain.products.starts[index : index + 2].tolist()
        rows, shelves = self._layout.products[first:end], self._layout.shelves
        for key, name in zip(("store", "category"), self.chain.keys[index], strict=True):
            shelves = shelves.filter(pl.col(key).eq_missing(name)).drop(key) if key in shelves else shelves
        if "shelf" not in shelves:
            shelves = shelves.insert_column(0, pl.int_range(1, pl.len() + 1).cast(pl.String).alias("shelf"))
        tables = {"products": rows.drop("row"), "shelves": shelves.drop("row")}
        if self.chain.delisted is not None:
            tables["products"] = rows.drop("row", "current_facings", "current_shelf", strict=False)
            tables["present"] = _present(rows, self.chain.delisted[index])
        own = tables["products"].columns
        tables["products"] = tables["products"].hstack(list(self._other_columns(rows)))
        rounded = pl.selectors.float().round_sig_figs(_DIGITS)
        tables = {kind: table.with_columns(rounded) for kind, table in tables.items()}
        return Extract(tables, self._left_to_say(_wishes(tables["products"], own)))

    def _other_columns(self, rows: pl.DataFrame) -> Iterator[pl.Series]:
        """Those that the model ignores; and the rest under the user's headers, if a rule may ask for them."""
        options, ignored = self._options, self._layout.headings[0].ignored
        taken = {field.name for field in PRODUCTS}
        named = {squash(name) for name in (options.block_by, options.sort_by) if name}
        for header, cells_of in self._layout.written.items():
            is_asked = options.constraints or options.costs or options.plugins or squash(header) in named
            if "_".join(words(header)) not in taken and (is_asked or header in ignored):
                with suppress(InputError):  # It matters only to a rule, which will say so.
                    cells = cells_of(rows["row"].to_numpy())
                    kind = pl.String if cells.dtype == object else pl.Float64
                    yield pl.Series(header, [it if it == it else None for it in cells.tolist()], kind)

    def _left_to_say(self, wishes: Mapping[str, str]) -> dict[str, Any]:
        """Flags about the user's files now aim at the sales and promotions alone."""
        options, layout = self._options, self._layout
        spent = _SPENT + _OF_SALES * (options.sales is None)
        kept = {
            field.name: getattr(options, field.name) for field in fields(options) if field.name in self._given
        }
        kept = {name: value for name, value in kept.items() if name not in spent}
        columns, reading = dict(wishes), Reading.within(options)
        sheets = options.sheet if isinstance(options.sheet, Mapping) else dict.fromkeys(TABLES, options.sheet)
        for kind in ("sales", "promotions"):
            if (source := getattr(options, kind)) is not None:
                claims = Claims(open_table(source, kind, reading), kind, reading)
                for wish in reversed(claims.wishes):
                    for header in wish.headers:
                        if not header or (wish.name, header) in claims.granted:
                            columns[f"{kind}.{wish.name.rpartition('.')[2]}"] = header
        own_sheets = {kind: sheet for kind, sheet in sheets.items() if sheet and kind in kept}
        said: dict[str, object] = {"columns": columns, "sheet": own_sheets, "unit": layout.unit}
        said |= {"finger_space": layout.finger_space, "block_tolerance": layout.block_tolerance}
        return kept | {name: value for name, value in said.items() if value}


def _wishes(products: pl.DataFrame, own: Sequence[str]) -> dict[str, str]:
    """The `--column` flags that keep the other columns from being taken for ours."""
    table = memory_table(products, "products")
    wishes: dict[str, str] = {}
    while True:
        claims = Claims(table, "products", Reading(columns=wishes))
        if not (doubtful := [*claims.tied, *(name for name in claims if name not in own)]):
            return wishes
        wishes = wishes | {f"products.{name}": name * (name in own) for name in doubtful}


def _present(rows: pl.DataFrame, delisted: Sequence[tuple[str, int, str | None]]) -> pl.DataFrame:
    plan = rows.select("product", pl.col("^current_(facings|shelf)$").name.replace("current_", ""))
    gone = pl.DataFrame(
        delisted, {"product": pl.String, "facings": pl.Int64, "shelf": pl.String}, orient="row"
    )
    return pl.concat([plan.with_columns(pl.col("facings").fill_null(0)), gone.select(plan.columns)])
