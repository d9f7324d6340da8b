"""Each chart of a comparison as a file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from shelfspace.reports import figures, wording
from shelfspace.study.comparison import Comparison
from shelfspace.study.report import curves, plots
from shelfspace.study.report.page import heat_map

#: More categories than this do not fit on a page.
MOST_CATEGORIES = 60


def write_figures(comparison: Comparison, folder: Path, kinds: Sequence[str]) -> list[Path]:
    written = []
    with figures.journal_style():
        for name, figure in _figures(comparison):
            if figure is None:
                continue
            for kind in kinds:
                written.append(folder / f"{name}.{kind}")
                figures.save(figure, written[-1])
    return written


def _figures(comparison: Comparison) -> Iterator[tuple[str, Figure | None]]:
    names = [row["solver"] for row in comparison.summary.rows]
    yield "frontier", figures.frontier(*plots.overview(comparison))
    for name, plot in plots.plots(comparison).items():
        yield name, figures.lines(*plot, names)
    for number, plot in enumerate(plots.trace_plots(curves.traces(comparison)[1]), 1):
        word = re.sub(r"[^a-z0-9]+", "-", plot.up.title.lower())[:40].strip("-")
        yield f"trace-{number}-{word}".rstrip("-"), figures.lines(*plot, names)
    if 1 < len(cells := heat_map(comparison)) <= MOST_CATEGORIES:
        shades = [[row[name].shade for name in names] for row in cells.values()]
        limits = [wording.percent(limit) for limit in plots.SHADES]
        key = [limits[0], *(f"≤{limit}" for limit in limits[1:]), "more"]
        yield "heat-map", figures.shaded(shades, [name or "all" for name in cells], names, key, "mean gap")
