"""Plans for the terminal: in full for a few problems, summed up for a chain."""

import logging
import sys
from collections.abc import Iterator
from textwrap import fill

from shelfspace.model.chain import Chain, product_count
from shelfspace.plans.blocks import block_price
from shelfspace.plans.changes import present_plan, uncounted_moves
from shelfspace.plans.insights import charges, phantom_share, shelf_uses
from shelfspace.plans.misfit import present_fault
from shelfspace.plans.omissions import reasons
from shelfspace.plans.report.table import plan_table, plan_tables, sum_by, summary_table
from shelfspace.plans.solved import Plans, Solved
from shelfspace.reports.text import figure, printable, text_table
from shelfspace.reports.wording import counted, listed

_FULL_PROBLEMS, _FULL_PRODUCTS, _LISTED = 24, 5000, 20
ONE_UNIT = (
    "One unit a facing is assumed, as nothing says how deep the stock stands: give the depth of products "
    "and shelves, or units_per_facing."
)
_log = logging.getLogger("shelfspace")


def print_plans(plans: Plans, style: str) -> None:
    in_full = len(plans) <= _FULL_PROBLEMS and product_count(plans._problems) <= _FULL_PRODUCTS
    if style == "json":
        from shelfspace.plans.report.document import json_parts

        sys.stdout.writelines(json_parts(plans))
    elif style == "csv":
        from shelfspace.tables import csv_text

        for number, table in enumerate(plan_tables(plans)):
            sys.stdout.write(csv_text(table, with_header=not number))
    else:
        parts = (part for result in plans._solved() for part in _plan(result)) if in_full else _summary(plans)
        print("\n\n".join(parts))
    if style != "table" or not in_full:
        _warn_of_failures(plans)
    # A long chain is spared the look at each problem, unless the user gave it a present plan of its own.
    is_revision = isinstance(plans._problems, Chain) and plans._problems.delisted is not None
    if (style == "csv" and in_full) or (style != "json" and not in_full and is_revision):
        _warn_of_misfits(plans)
    first = list(plans._solved(range(len(plans))[:_FULL_PROBLEMS]))
    if first[0].problem._details.lacks_depths:
        _log.warning(ONE_UNIT)
    if (share := max(map(phantom_share, first))) > 0.01:
        _log.warning(
            "Up to %.0f%% of the lost sales exceed demand, as the normal distribution has mass below zero. "
            "For slow sellers, try --demand negative-binomial.",
            100 * share,
        )


def _warn_of_failures(plans: Plans) -> None:
    failed = plans._unplanned()
    for result in plans._solved(failed[:_LISTED]):
        _log.warning("%s", printable(f"{_title(result)}: {result.message}"))
    if len(failed) > _LISTED:
        _log.warning("… and %d more problems without a plan", len(failed) - _LISTED)


def _warn_of_misfits(plans: Plans) -> None:
    faults = [(problem.label, fault) for problem in plans._problems if (fault := present_fault(problem))]
    for label, fault in faults[:_LISTED]:
        _log.warning("%s", printable(f"{label}: {fault}".removeprefix(": ")))
    if len(faults) > _LISTED:
        _log.warning("… and %d more present plans that no longer fit", len(faults) - _LISTED)


def _title(result: Solved) -> str:
    label = result.problem.label
    return f"{label + ': ' if label else ''}{result.status} ({result.solver}, {result.seconds:.3g} s)"


def _plan(result: Solved) -> Iterator[str]:
    fault = present_fault(result.problem)
    yield "\n".join(
        printable(line) for line in (_title(result), fault, result.reason, result.message) if line
    )
    if result.facings is not None:
        yield _products(result)
        yield "\n".join(_totals(result))
        yield from _changes(result, fits=fault is None)


def _products(result: Solved) -> str:
    problem, table = result.problem, plan_table(result._alone())
    texts: dict[str, tuple[str | None, ...]] = {"product": tuple(table["product"])}
    if problem._details.names:
        names = dict(zip(problem.products, problem._details.names, strict=True))
        texts["name"] = tuple(names[product] for product in table["product"])
    if "block" in table:
        texts["block"] = tuple(table["block"])
    if len(problem.shelves) > 1:
        texts["shelf"] = tuple(table["shelf"])
    styles = {"x": ".12g", "facings": "d", "lost_sales": ".4f", "fill_rate": ".1%", "days_of_supply": ".1f"}
    figures = [[figure(value, style) for value in table[name]] for name, style in styles.items()]
    headers = [*texts, "x", "facings", "lost sales/day", "fill rate", "days of supply"]
    return text_table(headers, zip(*texts.values(), *figures, strict=True), left=len(texts))


def _totals(result: Solved) -> Iterator[str]:
    problem = result.problem
    total = summary_table(result._alone()).row(0, named=True)
    bound = (
        f"; no plan is below {result.bound:.12g}"
        if result.status != "optimal" and result.bound is not None
        else ""
    )
    yield f"Objective: {result.objective:.12g} ({result.status}{bound})"
    if parts := charges(result):
        sales = float(result.objective or 0) - sum(amount for _, amount in parts)
        terms = [f"{amount:.6g} from {printable(name)}" for name, amount in parts]
        yield f"Of this, {listed([f'{sales:.6g} is from lost sales', *terms], 20)}"
    yield f"Lost sales: {total['lost_sales']:.4f} units a day; fill rate {figure(total['fill_rate'], '.1%')}"
    if span := result.lost_sales_range:
        yield f"Likely range (80%): {span[0]:,.2f} to {span[1]:,.2f} lost units a day"
    if price := block_price(result):
        yield f"Price of the blocks: {price}"
    if problem.constraints:
        yield printable(f"Constraints kept: {'; '.join(map(str, problem.constraints))}")
    unit = problem._details.unit
    for use in shelf_uses(result):
        name = f" on {printable(use.shelf)}" if len(problem.shelves) > 1 else ""
        yield (
            f"Width left{name}: {use.width_left:.12g} of {use.width:.12g}{' ' + unit if unit else ''}; "
            f"one more {unit or 'unit of width'} would save about {use.width_value:.3g} a day"
        )
    groups: dict[str, list[str]] = {}
    for product, reason in (omitted := reasons(result)).items():
        groups.setdefault(reason, []).append(problem.products[product])
    if omitted:
        yield _wrapped(f"No facing ({len(omitted)}): {', '.join(problem.products[k] for k in omitted)}")
    for reason, names in groups.items():
        who = "each of these" if len(names) == len(omitted) > 1 else ", ".join(names)
        yield _wrapped(f"  {who}: {reason}")


def _wrapped(line: str) -> str:
    return fill(
        printable(line), 110, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def _changes(result: Solved, fits: bool) -> Iterator[str]:
    if (present := present_plan(result)) is None:
        return
    share = f" ({abs(present.saving) / present.objective:.1%})" if present.objective > 0 else ""
    count = counted(len(present.changes), "change") if present.changes else "no change"
    if present.delisted:
        count += f", and the removal of {counted(len(present.delisted), 'delisted product')}"
    balance = f"Saving: {present.saving:.6g} a day{share}, from {count}"
    if present.saving < -1e-9 * abs(present.objective):
        cause = "The solver did worse" if fits else "As it no longer fits, there is no saving"
        balance = f"{cause}: the new plan loses {-present.saving:.6g} a day more{share}, with {count}"
    yield (
        f"Present plan: objective {present.objective:.12g}, lost sales {present.lost_sales:.4f} units a day\n"
        + "\n".join(filter(None, (balance, uncounted_moves(result.problem))))
    )
    if present.work:
        shown = slice(0, None if len(result.problem.shelves) > 1 else 5)
        rows = [
            [
                c.action,
                c.product,
                c.current_facings,
                c.facings,
                f"{c.facings - c.current_facings:+}".replace("+0", "0"),
                c.current_shelf,
                c.shelf,
            ]
            for c in present.work
        ]
        headers = ["action", "product", "now", "new", "change", "from shelf", "to shelf"]
        yield text_table(headers[shown], [row[shown] for row in rows], left=2)


def _summary(plans: Plans) -> Iterator[str]:
    problems = summary_table(plans).rechunk()  # So that sums do not depend on the slices.
    statuses = problems["status"].value_counts().sort("count", "status", descending=[True, False]).iter_rows()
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
