"""Plans as data frames, built from whole columns so that a chain's million rows take a moment."""

from collections.abc import Iterator, Sequence
from functools import partial
from operator import attrgetter

import numpy as np
import polars as pl

from shelfspace.errors import InputError
from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.chain import Chain, keys_of, spans_of
from shelfspace.model.problem import Problem
from shelfspace.plans.changes import present_plan
from shelfspace.plans.report.walking import Walk
from shelfspace.plans.solved import Plans
from shelfspace.running.outcome import Outcome

_Key = tuple[str | None, str | None]
_CHANGES = {
    "store": pl.String, "category": pl.String, "step": pl.Int64, "action": pl.String, "product": pl.String,
    "name": pl.String, "current_shelf": pl.String, "current_facings": pl.Int64, "shelf": pl.String,
    "facings": pl.Int64, "delisted": pl.Boolean,
}  # fmt: skip


def plan_table(plans: Plans) -> pl.DataFrame:
    """Each problem's rows come in the order in which one walks its bays."""
    return pl.concat(plan_tables(plans))


def plan_tables(plans: Plans) -> Iterator[pl.DataFrame]:
    """The same, slice by slice."""
    return map(_plan_table, plans._slices())


def left_edges(plans: Plans) -> list[Floats]:
    """For each problem, its products' `x`: NaN for those without a facing."""
    _, counts, _, shelf_counts = _labels(plans._problems)
    return np.split(_walk(plans, counts, shelf_counts).x, counts.cumsum()[:-1])


def _walk(plans: Plans, counts: Ints, shelf_counts: Ints) -> Walk:
    places, facings = (_column(plans._outcomes, counts, name, -1) for name in ("shelves", "facings"))
    rows = np.where(places < 0, -1, (shelf_counts.cumsum() - shelf_counts).repeat(counts) + places)
    return Walk(plans, counts, shelf_counts, rows, facings.astype(np.int64, copy=False))


def _plan_table(plans: Plans) -> pl.DataFrame:
    problems, outcomes = plans._problems, plans._outcomes
    products, counts, shelves, shelf_counts = _labels(problems)
    owners = np.arange(counts.size, dtype=np.uint32).repeat(counts)

    column = partial(_column, outcomes, counts)
    walk = _walk(plans, counts, shelf_counts)
    shelf_rows, facings = pl.Series(walk.rows), pl.Series(walk.facings)
    about = _per_problem(keys_of(problems), outcomes)
    table = pl.DataFrame(
        {
            "store": about["store"].gather(owners),
            "category": about["category"].gather(owners),
            "product": products,
            "shelf": shelves.gather(shelf_rows.set(shelf_rows < 0, None)),
            "facings": facings.set(facings < 0, None),
            **{name: column(name, np.nan) for name in ("lost_sales", "fill_rate", "days_of_supply")},
            "status": about["status"].gather(owners),
            **walk.columns(),
        }
    )
    return (table if (order := walk.order()) is None else table[order]).fill_nan(None)


def summary_table(plans: Plans) -> pl.DataFrame:
    return pl.concat(summary_tables(plans))


def summary_tables(plans: Plans) -> Iterator[pl.DataFrame]:
    """Slice by slice. It needs no product's name, so a long chain's are left on disk."""
    problems, keys = plans._problems, keys_of(plans._problems)
    counts = np.diff(problems.products.starts) if isinstance(problems, Chain) else _labels(problems)[1]
    for span in spans_of(problems):
        rows = slice(span.start, span.stop)
        yield _summary_table(keys[rows], counts[rows], plans._outcomes[rows])


def _summary_table(keys: Sequence[_Key], counts: Ints, outcomes: Sequence[Outcome]) -> pl.DataFrame:
    column, firsts = partial(_column, outcomes, counts, absent=np.nan), counts.cumsum() - counts
    demand = column("daily_demand")
    sums = {"facings": column("facings"), "daily_demand": demand, "lost_sales": column("lost_sales")}
    sums["fill_rate"] = column("fill_rate") * demand
    return (
        _per_problem(keys, outcomes)
        .with_columns(products=counts, **{name: np.add.reduceat(part, firsts) for name, part in sums.items()})
        .with_columns(
            pl.col("facings").cast(pl.Int64, strict=False), pl.col("fill_rate") / pl.col("daily_demand")
        )
        .fill_nan(None)
    )


def changes_table(plans: Plans) -> pl.DataFrame:
    return pl.concat(changes_tables(plans))


def changes_tables(plans: Plans) -> Iterator[pl.DataFrame]:
    return map(_changes_table, plans._slices())


def _changes_table(plans: Plans) -> pl.DataFrame:
    rows = []
    for result in plans._solved():
        problem = result.problem
        require_present(problem)
        if result.facings is not None and (present := present_plan(result)):
            names = dict(zip(problem.products, problem._details.names or (), strict=False))
            where = {"store": problem.store, "category": problem.category}
            rows += [
                where
                | vars(change)
                | {"step": step, "name": names.get(change.product), "delisted": step <= len(present.delisted)}
                for step, change in enumerate(present.work, start=1)
            ]
    return pl.DataFrame(rows, schema=_CHANGES)


def require_present(problem: Problem) -> None:
    if problem.present is None:
        raise InputError("A list of changes needs the present plan: give --present FILE, or current_facings")


def sum_by(summary: pl.DataFrame, key: str) -> pl.DataFrame:
    demand = pl.col("daily_demand")
    return summary.group_by(key, maintain_order=True).agg(
        pl.len().alias("problems"),
        (pl.col("status") == "optimal").sum().alias("optimal"),
        pl.col("objective").is_null().sum().alias("without_plan"),
        pl.col("objective", "seconds", "products", "facings", "daily_demand", "lost_sales").sum(),
        ((pl.col("fill_rate") * demand).sum() / demand.sum()).fill_nan(None),
    )


def _column(outcomes: Sequence[Outcome], counts: Ints, name: str, absent: float) -> Floats | Ints:
    parts = zip(map(attrgetter(name), outcomes), counts.tolist(), strict=True)
    return np.concatenate([np.full(count, absent) if part is None else part for part, count in parts])


def _per_problem(keys: Sequence[_Key], outcomes: Sequence[Outcome]) -> pl.DataFrame:
    texts, numbers = ("solver", "status", "message"), ("objective", "bound", "seconds")
    return pl.DataFrame(
        {"store": [key[0] for key in keys], "category": [key[1] for key in keys]}
        | {name: [getattr(outcome, name) for outcome in outcomes] for name in (*texts, *numbers)},
        schema=dict.fromkeys(("store", "category", *texts), pl.String) | dict.fromkeys(numbers, pl.Float64),
    )


def _labels(problems: Sequence[Problem]) -> tuple[pl.Series, Ints, pl.Series, Ints]:
    """All products' names and how many each problem has; then the same for shelves."""
    if isinstance(problems, Chain):
        products, shelves = problems.products.loaded().columns["product"], problems.shelves.columns["shelf"]
        counts, shelf_counts = np.diff(problems.products.starts), np.diff(problems.shelves.starts)
    else:
        products = [name for problem in problems for name in problem.products]
        shelves = [name for problem in problems for name in problem.shelves]
        counts, shelf_counts = np.array([problem.units_per_facing.shape for problem in problems]).T
    return pl.Series(products, dtype=pl.String), counts, pl.Series(shelves, dtype=pl.String), shelf_counts
