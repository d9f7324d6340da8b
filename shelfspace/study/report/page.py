"""The report's page on a comparison."""

from bisect import bisect_left
from typing import Any

import numpy as np

from shelfspace.reports import wording
from shelfspace.reports.charts import Axis, Chart, Curve, chart
from shelfspace.reports.page import render
from shelfspace.study.comparison import Comparison
from shelfspace.study.environment import cpu, library_versions
from shelfspace.study.report import curves, findings
from shelfspace.study.report.file import write_page
from shelfspace.study.statistics import MANY_PROBLEMS

#: Longer tables are left to the JSON and the store, so that the page stays small.
_MOST_ROWS = 400
_GAP_FLOOR = 1e-5
#: The upper ends of the heat map's shades.
_SHADES = (1e-9, 1e-4, 1e-3, 1e-2, 1e-1)


def write_comparison(comparison: Comparison) -> None:
    runs, by_category = comparison.runs, findings.shown(comparison.by_category.to_dicts())
    relative = runs["gap"].null_count() < runs.height
    gap = Axis(wording.percent, floor=_GAP_FLOOR) if relative else Axis(_count, floor=1e-9)
    share = Axis("{:.0%}".format, is_log=False, top=1)
    traced_on, traces = curves.traces(comparison)
    page = render(
        "shelfspace.study.report",
        "comparison.html",
        words=wording,
        finding=findings.finding(comparison),
        notes=list(findings.notes(comparison)),
        columns=findings.SUMMARY_COLUMNS,
        summary=findings.shown(comparison.summary.rows),
        failures=findings.failures(runs),
        relative=relative,
        by_iterations=chart(
            list(curves.convergence(comparison, curves.ITERATIONS, relative=relative)), Axis(_count), gap
        ),
        by_time=chart(
            list(curves.convergence(comparison, curves.SECONDS, relative=relative)), Axis(_time), gap
        ),
        gap_profile=chart(list(curves.gap_profile(comparison, _GAP_FLOOR)), Axis(wording.percent), share),
        time_profile=chart(
            list(curves.time_profile(comparison)),
            Axis(lambda factor: f"{factor:,.0f}×" if factor < 1e4 else _count(factor)),
            share,
        ),
        traced_on=traced_on,
        traces={quantity: _trace(lines) for quantity, lines in traces.items()},
        heat_map=_heat_map(by_category),
        shades=[wording.percent(limit) for limit in _SHADES],
        leaders=findings.category_leaders(comparison),
        by_category=by_category if len(by_category) <= _MOST_ROWS else None,
        ties=[test for test in comparison.summary.tests if test.verdict not in ("better", "worse")][
            :_MOST_ROWS
        ],
        verdicts=findings.VERDICTS,
        runs=runs.to_dicts() if runs.height <= _MOST_ROWS else None,
        ledger=comparison.ledger,
        many_problems=MANY_PROBLEMS,
        drawn_problems=curves.MOST_PROBLEMS,
        cpu=cpu(),
        libraries=library_versions(),
    )
    write_page(comparison.ledger, "Comparison", page)


def _trace(lines: list[Curve]) -> Chart | None:
    """On a log scale if it spans orders of magnitude, as a temperature does."""
    values = np.concatenate([line.y for line in lines])
    positive = values[np.isfinite(values) & (values > 0)]
    is_log = bool(positive.size and not (values < 0).any() and positive.max() > 1000 * positive.min())
    highest = float(positive.max(initial=0))
    top = float(f"{1.05 * highest:.2g}") if highest != 1 else 1
    return chart(lines, Axis(_count), Axis(_count, is_log, floor=1e-8 * highest, top=top))


def _heat_map(by_category: list[dict[str, Any]]) -> dict[str | None, dict[str, dict[str, str]]]:
    cells: dict[str | None, dict[str, dict[str, str]]] = {}
    for row in by_category:
        gap, shade = row["mean_gap"], "none"
        if gap is not None:
            text, shade = wording.percent(gap), f"s{bisect_left(_SHADES, gap)}"
        elif row["mean_absolute_gap"] is not None:
            text = f"{wording.amount(row['mean_absolute_gap'])}/day"
        elif row["without_gap"]:
            text = "no gap"
        else:
            text = "n/a" if row["unsupported"] == row["runs"] else "no plan"
        mark = "*" if row["no_plan"] and row["mean_absolute_gap"] is not None else ""
        value = "" if gap is None else f"{gap:.3g}"
        cells.setdefault(row["category"], {})[row["solver"]] = {
            "text": text + mark,
            "shade": shade,
            "value": value,
        }
    return cells


def _count(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= value < 1000 * size:
            return f"{value / size:.3g}{letter}"
    return f"{value:.3g}"


def _time(seconds: float) -> str:
    return f"{1e6 * seconds:.0f} µs" if seconds < 9e-4 else wording.duration(seconds)
