"""A comparison for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from shelfspace.reports import markup
from shelfspace.reports.text import json_text, paragraph, printable, text_table
from shelfspace.reports.wording import amount, counted, duration, percent
from shelfspace.study.comparison import Comparison
from shelfspace.study.report import findings, league
from shelfspace.study.run_ledger import Ledger

STYLES = ("table", "json", "csv", "markdown", "latex")
_LISTED = 20
#: The columns that fit the width of an article.
_PUBLISHED = ("no plan", "mean gap", "95% interval", "worst", "optimal", "time")


def comparison_text(comparison: Comparison, style: str, last_words: str = "") -> str:
    if style in ("markdown", "latex"):
        return _to_publish(comparison, style)
    if style == "csv":
        from shelfspace.tables import csv_text

        return csv_text(comparison.runs)
    if style == "json":
        document = {
            "runs": comparison.runs.to_dicts(),
            "summary": comparison.summary.rows,
            "summary_by_category": comparison.by_category.to_dicts(),
            "standings": comparison.standings,
            "tests": [asdict(test) for test in comparison.summary.tests],
        }
        return json_text(document) + "\n"
    return (
        "\n\n".join(filter(None, [*_parts(comparison), "\n".join(map(printable, last_words.splitlines()))]))
        + "\n"
    )


def whereabouts(ledger: Ledger) -> str:
    if ledger.store is None or ledger.report_fault:
        return ""
    made = sum(map(len, ledger.trials.values())) - len(ledger.reused)
    return printable(
        f"{counted(made, 'run')} made, {len(ledger.reused):,} reused. Report: {ledger.store.report}"
    )


def summary_table(comparison: Comparison, corner: str = "solver") -> str:
    return text_table(*_summary(comparison, findings.SUMMARY_COLUMNS, corner))


def _summary(
    comparison: Comparison, columns: Sequence[findings.Column], corner: str = "solver"
) -> tuple[list[str], list[list[str]]]:
    rows = findings.shown(comparison.summary.rows)
    cells = [[row["solver"], *(column.text(row) for column in columns)] for row in rows]
    return [corner, *(column.header for column in columns)], cells


def failure_lines(comparison: Comparison) -> str:
    return "\n".join(
        printable(f"{solver}: {status} in {counted(count, 'run')}: {message}")
        for solver, status, count, message in findings.failures(comparison.runs)
    )


def _parts(comparison: Comparison) -> Iterator[str]:
    yield paragraph(findings.finding(comparison))
    yield summary_table(comparison)
    yield "\n".join(map(paragraph, findings.notes(comparison)))
    if comparison.standings:
        yield paragraph(league.sentence(comparison))
        yield text_table(*league.table(comparison))
    elif comparison.runs["category"].n_unique() > 1:
        yield _categories(comparison)
    yield failure_lines(comparison)


def _to_publish(comparison: Comparison, style: str) -> str:
    """The summary, with what its caption must say: under it, or in LaTeX as comments."""
    columns = [c for c in findings.SUMMARY_COLUMNS if style == "markdown" or c.header in _PUBLISHED]
    notes = " ".join([findings.method(comparison), *findings.notes(comparison), *comparison.cautions])
    tables = [(*_summary(comparison, columns), notes)]
    if comparison.standings:
        tables.append((*league.table(comparison), league.sentence(comparison)))
    return "\n".join((_markdown if style == "markdown" else _latex)(*table) for table in tables)


def _markdown(headers: list[str], rows: markup.Rows, notes: str) -> str:
    return f"{markup.markdown_table(headers, rows)}\n\n{markup.markdown_text(notes)}\n"


def _latex(headers: list[str], rows: markup.Rows, notes: str) -> str:
    comments = "".join(f"% {line}\n" for line in paragraph(markup.latex_text(notes)).splitlines())
    return f"{comments}{markup.latex_table(headers, rows)}\n"


def _categories(comparison: Comparison) -> str:
    leaders = findings.category_leaders(comparison)
    rows = [
        [
            *(row[name] or None for name in ("category", "solver", "rivals")),
            percent(row["mean_gap"]),
            amount(row["mean_absolute_gap"]),
            duration(row["mean_seconds"]),
        ]
        for row in leaders[:_LISTED]
    ]
    more = (
        f"\n… and {len(leaders) - _LISTED:,} more, in the report and the JSON"
        if len(leaders) > _LISTED
        else ""
    )
    headers = ["category", "best solver", "cannot be told from", "mean gap", "units/day", "time"]
    return text_table(headers, rows, left=3) + more
