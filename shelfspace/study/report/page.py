"""The report's page on a comparison."""

from bisect import bisect_left
from typing import NamedTuple

from shelfspace.reports import wording
from shelfspace.reports.charts import chart
from shelfspace.reports.frontier import lay_out
from shelfspace.reports.page import render
from shelfspace.study.comparison import Comparison
from shelfspace.study.report import curves, findings, league, plots
from shelfspace.study.report.file import write_page
from shelfspace.study.run_ledger import Ledger
from shelfspace.study.statistics import MANY_PROBLEMS

#: Longer tables are left to the JSON and the store, so that the page stays small.
_MOST_ROWS = 400


class Cell(NamedTuple):
    text: str
    gap: float | None = None

    @property
    def shade(self) -> int | None:
        return None if self.gap is None else bisect_left(plots.SHADES, self.gap)


def write_comparison(ledger: Ledger, comparison: Comparison) -> None:
    write_page(ledger, "Comparison", comparison_page(comparison))


def comparison_page(comparison: Comparison) -> str:
    runs, by_category = comparison.runs, findings.shown(comparison.by_category.to_dicts())
    traced_on, traces = curves.traces(comparison)
    points, across, up = plots.overview(comparison)
    ties = [test for test in comparison.summary.tests if test.verdict not in ("better", "worse")]
    return render(
        "shelfspace.study.report",
        "comparison.html",
        words=wording,
        comparison=comparison,
        finding=findings.finding(comparison),
        notes=list(findings.notes(comparison)),
        method=findings.method(comparison),
        columns=findings.SUMMARY_COLUMNS,
        summary=findings.shown(comparison.summary.rows),
        league=comparison.standings and (league.sentence(comparison), *league.table(comparison)),
        failures=findings.failures(runs),
        relative=plots.is_relative(comparison),
        overview=points and (lay_out(points, across, up, (440, 240), 17), across, up),
        charts={name: chart(*plot) for name, plot in plots.plots(comparison).items()},
        traced_on=traced_on,
        traces={plot.up.title: chart(*plot) for plot in plots.trace_plots(traces)},
        heat_map=heat_map(comparison),
        shades=[wording.percent(limit) for limit in plots.SHADES],
        leaders=findings.category_leaders(comparison),
        by_category=by_category if len(by_category) <= _MOST_ROWS else None,
        ties=ties[:_MOST_ROWS],
        verdicts=findings.VERDICTS,
        runs=runs.to_dicts() if runs.height <= _MOST_ROWS else None,
        many_problems=MANY_PROBLEMS,
        drawn_problems=curves.MOST_PROBLEMS,
    )


def heat_map(comparison: Comparison) -> dict[str | None, dict[str, Cell]]:
    """By category and solver."""
    not_run = {row["solver"]: Cell("not run") for row in comparison.summary.rows}
    cells: dict[str | None, dict[str, Cell]] = {}
    for row in findings.shown(comparison.by_category.to_dicts()):
        if row["mean_gap"] is not None:
            text = wording.percent(row["mean_gap"])
        elif row["mean_absolute_gap"] is not None:
            text = f"{wording.amount(row['mean_absolute_gap'])}/day"
        elif row["without_gap"]:
            text = "no gap"
        else:
            text = "n/a" if row["unsupported"] == row["runs"] else "no plan"
        mark = "*" if row["no_plan"] and row["mean_absolute_gap"] is not None else ""
        cells.setdefault(row["category"], dict(not_run))[row["solver"]] = Cell(text + mark, row["mean_gap"])
    return cells
