"""A back-test as text, JSON, a plot and a page."""

import base64
import io
import os
from collections.abc import Callable, Iterator
from html import escape
from textwrap import fill

import polars as pl

from shelfspace.backtest.scores import Scores
from shelfspace.files import atomic_path, check_target, write_text
from shelfspace.model.display import table_html
from shelfspace.reports.text import figure, json_text, printable, text_table
from shelfspace.tables import csv_text, write_table

ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet", ".json", ".html", ".svg", ".png")
_COLUMNS = {
    "lost_units": ("lost units", ",.1f"),
    "saving": ("saving", "z.1%"),
    "fill_rate": ("fill rate", ".1%"),
    "refills": ("refills", ",.1f"),
    "predicted_lost_units": ("predicted loss", ",.1f"),
    "predicted_to_realised": ("of realised", ".0%"),
    "in_range": ("in range", ".0%"),
    "changes": ("changes", ",d"),
}


def write(backtest: Scores, path: str | os.PathLike[str]) -> None:
    ending = check_target(path, ENDINGS)
    if ending in (".json", ".html"):
        write_text(path, _json(backtest) if ending == ".json" else _html(backtest))
    elif ending in (".svg", ".png"):
        with atomic_path(path) as scratch:
            scratch.write_bytes(_plot(backtest, ending[1:]))
    else:
        write_table(backtest.runs, path)


def _scope(backtest: Scores) -> str:
    horizons = backtest.runs["horizon_days"].unique().sort(descending=True)
    starts = backtest.runs["start"].unique().sort()
    if horizons.len() > 1:
        every = " and every ".join(map(str, horizons))
        return f"Planned every {every} days from {starts[0]}, on {backtest.history_days} days of sales."
    when = (
        f"on {starts[0]}" if starts.len() == 1 else f"{starts.len()} times from {starts[0]} to {starts[-1]}"
    )
    return (
        f"Planned {when}, on {backtest.history_days} days of sales; "
        f"replayed the next {backtest.horizon_days} days."
    )


def _note(backtest: Scores) -> str:
    return "The saving is against space to sales (proportional, normal) on the recorded sales. " + (
        "The replay adds an estimate of the demand that sold-out periods hid."
        if backtest._completed
        else "They understate demand where the shelf was empty, so the true losses are higher."
    )


def _trades(backtest: Scores) -> Iterator[str]:
    """For the first solver and model: each shorter horizon against the longest."""
    summary = backtest.summary().filter(pl.col("lost_units") > 0)
    if "horizon_days" not in summary or summary.is_empty():
        return
    longest, *others = summary.filter(solver=summary["solver"][0], demand=summary["demand"][0]).to_dicts()
    for row in others:
        change = row["lost_units"] / longest["lost_units"] - 1
        yield printable(
            f"Planning every {row['horizon_days']} days in place of {longest['horizon_days']}, "
            f"{row['solver']} with {row['demand']} lost {abs(change):.1%} {'more' if change > 0 else 'fewer'}"
            f" units, and made {row['changes']:,} changes against {longest['changes']:,}."
        )


def _failures(backtest: Scores) -> list[str]:
    failed = backtest.runs.filter(pl.col("lost_units").is_null())
    causes = failed.group_by("solver", "demand", "status", maintain_order=True).agg(
        pl.len(), pl.col("message").first()
    )
    return [
        printable(
            f"{solver}, {demand}: {count} without a plan, and left out of its sums ({status}: {message})"
        )
        for solver, demand, status, count, message in causes.iter_rows()
    ]


def _summary(backtest: Scores) -> tuple[list[str], list[list[object]]]:
    keys = backtest._contenders
    rows = [
        [*(row[key] for key in keys), *(figure(row[name], style) for name, (_, style) in _COLUMNS.items())]
        for row in backtest.summary().iter_rows(named=True)
    ]
    headers = [*(key.removesuffix("_days") for key in keys), *(header for header, _ in _COLUMNS.values())]
    return headers, rows


def _text(backtest: Scores) -> str:
    headers, rows = _summary(backtest)
    notes = (fill(text, 100) for text in [*_trades(backtest), _note(backtest)])
    return (
        "\n\n".join([_scope(backtest), text_table(headers, rows, left=2), *_failures(backtest), *notes])
        + "\n"
    )


def notebook_html(backtest: Scores) -> str:
    headers, rows = _summary(backtest)
    table = table_html({header: [row[k] for row in rows] for k, header in enumerate(headers)})
    texts = _scope(backtest), *_failures(backtest), *_trades(backtest), _note(backtest)
    scope, *notes = (f"<p>{escape(text)}</p>" for text in texts)
    source = f"data:image/svg+xml;base64,{base64.b64encode(_plot(backtest, 'svg')).decode()}"
    return f'{scope}{table}{"".join(notes)}<img src="{source}" alt="Realised and predicted lost units"/>'


def _json(backtest: Scores) -> str:
    spans = {"history_days": backtest.history_days, "horizon_days": backtest.horizon_days}
    return (
        json_text(spans | {"summary": backtest.summary().to_dicts(), "runs": backtest.runs.to_dicts()}) + "\n"
    )


def _html(backtest: Scores) -> str:
    from shelfspace.reports.page import render

    splits = [(), *((key,) for key in ("start", "category", "store") if backtest.runs[key].n_unique() > 1)]
    return render(
        "shelfspace.backtest",
        "backtest.html",
        scope=_scope(backtest),
        note=_note(backtest),
        contenders=tuple(backtest._contenders),
        remarks=[*_failures(backtest), *_trades(backtest)],
        columns=_COLUMNS,
        tables=[(by, backtest.summary(*by).to_dicts()) for by in splits],
        plot=base64.b64encode(_plot(backtest, "svg")).decode(),
    )


def _plot(backtest: Scores, kind: str) -> bytes:
    """Realised against predicted loss: in all, and for each start."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    summary = backtest.summary().drop_nulls("lost_units")
    by_start = backtest.summary("start").drop_nulls("lost_units")
    style = {"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}
    with rc_context(style | {"svg.hashsalt": "shelfspace"}):  # type: ignore[arg-type]
        plot = Figure((11, max(4.2, 1.5 + 0.5 * summary.height)), layout="constrained")
        totals, starts = plot.subplots(1, 2, width_ratios=[3, 2])
        labels = []
        for place, row in enumerate(summary.iter_rows(named=True)):
            every = f", every {row['horizon_days']} days" if "horizon_days" in row else ""
            labels.append(printable(f"{row['solver'][:40]}, {row['demand'][:20]}{every}"))
            colour = f"C{place % 10}"
            totals.barh(place - 0.2, row["lost_units"], 0.38, color=colour)
            totals.barh(place + 0.2, row["predicted_lost_units"], 0.38, fill=False, edgecolor=colour)
            own = by_start.filter(**{key: row[key] for key in backtest._contenders})
            starts.scatter(
                own["lost_units"], own["predicted_lost_units"], color=colour, marker="os^Dv"[place % 5]
            )
        for bars in totals.containers:
            totals.bar_label(bars, fmt="{:,.0f}", padding=3, fontsize=9)
        totals.set_yticks(range(len(labels)), labels)
        totals.invert_yaxis()
        totals.margins(x=0.12)
        totals.set(title="Realised (filled) and predicted (outlined)", xlabel="lost units")
        top = 1.05 * max(starts.get_xlim()[1], starts.get_ylim()[1])
        starts.axline((0, 0), slope=1, color="0.6", linewidth=1, zorder=0)
        starts.set(xlim=(0, top), ylim=(0, top), xlabel="realised lost units", ylabel="predicted lost units")
        starts.set_title("Each start (on the line: as predicted)")
        content = io.BytesIO()
        plot.savefig(content, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    return content.getvalue()


FORMATS: dict[str, Callable[[Scores], str]] = {
    "table": _text,
    "json": _json,
    "csv": lambda backtest: csv_text(backtest.summary()),
}
