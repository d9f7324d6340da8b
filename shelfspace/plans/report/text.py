"""Plans for the terminal: in full for a few problems, summed up for a chain."""

import logging
import sys
from collections.abc import Iterator
from textwrap import fill

import numpy as np

from shelfspace.model.chain import product_count
from shelfspace.plans.insights import phantom_share, plan_of, present_plan, shelf_uses
from shelfspace.plans.report.table import plan_table, sum_by, summary_table
from shelfspace.plans.solved import Plans, Solved
from shelfspace.reports.text import figure, printable, text_table

_FULL_PROBLEMS, _FULL_PRODUCTS, _LISTED = 24, 5000, 20
_log = logging.getLogger("shelfspace")


def print_plans(plans: Plans, style: str) -> None:
    in_full = len(plans) <= _FULL_PROBLEMS and product_count(plans._problems) <= _FULL_PRODUCTS
    if style == "json":
        from shelfspace.plans.report.document import json_parts

        sys.stdout.writelines(json_parts(plans))
    elif style == "csv":
        from shelfspace.tables import csv_text

        sys.stdout.write(csv_text(plan_table(plans)))
    else:
        parts = (part for result in plans._solved() for part in _plan(result)) if in_full else _summary(plans)
        print("\n\n".join(parts))
    if style != "table" or not in_full:
        _warn_of_failures(plans)
    first = plans._solved(range(len(plans))[:_FULL_PROBLEMS])
    if (share := max(map(phantom_share, first))) > 0.01:
        _log.warning(
            "Up to %.0f%% of the lost sales exceed demand, as the normal distribution has mass below zero. "
            "For slow sellers, try --demand negative-binomial.",
            100 * share,
        )


def _warn_of_failures(plans: Plans) -> None:
    failed = [index for index, outcome in enumerate(plans._outcomes) if outcome.facings is None]
    for result in plans._solved(failed[:_LISTED]):
        _log.warning("%s", printable(f"{_title(result)}: {result.message}"))
    if len(failed) > _LISTED:
        _log.warning("… and %d more problems without a plan", len(failed) - _LISTED)


def _title(result: Solved) -> str:
    label = result.problem.label
    return f"{label + ': ' if label else ''}{result.status} ({result.solver}, {result.seconds:.3g} s)"


def _plan(result: Solved) -> Iterator[str]:
    yield "\n".join(printable(line) for line in (_title(result), result.reason, result.message) if line)
    if result.facings is not None:
        yield _products(result)
        yield "\n".join(_totals(result))
        yield from _changes(result)


def _products(result: Solved) -> str:
    problem, table = result.problem, plan_table(result._alone())
    texts: dict[str, tuple[str | None, ...]] = {"product": problem.products}
    if problem._details.names:
        texts["name"] = problem._details.names
    if len(problem.shelves) > 1:
        texts["shelf"] = tuple(table["shelf"])
    styles = {"facings": "d", "lost_sales": ".4f", "fill_rate": ".1%", "days_of_supply": ".1f"}
    figures = [[figure(value, style) for value in table[name]] for name, style in styles.items()]
    headers = [*texts, "facings", "lost sales/day", "fill rate", "days of supply"]
    return text_table(headers, zip(*texts.values(), *figures, strict=True), left=len(texts))


def _totals(result: Solved) -> Iterator[str]:
    problem, facings = result.problem, plan_of(result)[0]
    total = summary_table(result._alone()).row(0, named=True)
    bound = (
        f"; no plan is below {result.bound:.12g}"
        if result.status != "optimal" and result.bound is not None
        else ""
    )
    yield f"Objective: {result.objective:.12g} ({result.status}{bound})"
    yield f"Lost sales: {total['lost_sales']:.4f} units a day; fill rate {figure(total['fill_rate'], '.1%')}"
    unit = problem._details.unit
    for use in shelf_uses(result):
        name = f" on {printable(use.shelf)}" if len(problem.shelves) > 1 else ""
        yield (
            f"Width left{name}: {use.width_left:.12g} of {use.width:.12g}{' ' + unit if unit else ''}; "
            f"one more {unit or 'unit of width'} would save about {use.width_value:.3g} a day"
        )
    for title, are_listed in (
        ("No facing", facings == 0),
        ("Of these, no shelf can take", problem.max_facings == 0),
    ):
        if names := [printable(problem.products[product]) for product in np.flatnonzero(are_listed)]:
            line = f"{title} ({len(names)}): {', '.join(names)}"
            yield fill(line, 110, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def _changes(result: Solved) -> Iterator[str]:
    if (present := present_plan(result)) is None:
        return
    share = f" ({present.saving / present.objective:.1%})" if present.objective > 0 else ""
    yield (
        f"Present plan: objective {present.objective:.12g}, lost sales {present.lost_sales:.4f} units a day\n"
        f"Saving: {present.saving:.6g} a day{share}, from {len(present.changes)} changes"
    )
    if present.changes:
        shown = slice(0, None if len(result.problem.shelves) > 1 else 4)
        rows = [
            [
                c.product,
                c.current_facings,
                c.facings,
                f"{c.facings - c.current_facings:+}",
                c.current_shelf,
                c.shelf,
            ]
            for c in present.changes
        ]
        headers = ["product", "now", "new", "change", "from shelf", "to shelf"]
        yield text_table(headers[shown], [row[shown] for row in rows])


def _summary(plans: Plans) -> Iterator[str]:
    problems = summary_table(plans)
    statuses = problems["status"].value_counts(sort=True).iter_rows()
    yield (
        f"{len(plans):,} problems, {problems['products'].sum():,} products: "
        f"{', '.join(f'{count:,} {status}' for status, count in statuses)}\n"
        f"Objective: {problems['objective'].sum():.12g} (by {', '.join(problems['solver'].unique().sort())})"
    )
    for key in ("category", "store"):
        if problems[key].null_count() < len(plans):
            sums = sum_by(problems, key).sort("lost_sales", descending=True, maintain_order=True)
            rows = [
                [
                    row[key],
                    *(f"{row[name]:,}" for name in ("problems", "optimal", "without_plan", "facings")),
                    figure(row["lost_sales"], ",.2f"),
                    figure(row["fill_rate"], ".1%"),
                ]
                for row in sums.head(_LISTED).iter_rows(named=True)
            ]
            headers = [key, "problems", "optimal", "no plan", "facings", "lost sales/day", "fill rate"]
            more = f"\n… and {sums.height - _LISTED:,} more that lose less" if sums.height > _LISTED else ""
            yield text_table(headers, rows) + more
    yield "For every product's facings, add -o plan.parquet or --format csv."
