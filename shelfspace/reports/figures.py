"""Charts for print: one column wide, in black and grey, with no text under 6.5 points."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from shelfspace.files import atomic_path
from shelfspace.reports.charts import Axis, Curve, Scale, drawn
from shelfspace.reports.frontier import Point, lay_out
from shelfspace.reports.text import printable

#: Inches: 85 mm, the column of most journals.
COLUMN = 3.35
_STYLE = {
    "font.size": 7,
    "axes.titlesize": 7,
    "figure.labelsize": 7,
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 6.5),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon", "text.parse_math"), False),
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width", "grid.linewidth"), 0.5),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size", "xtick.major.pad", "ytick.major.pad"), 2),
    "grid.color": "0.92",
    "axes.axisbelow": True,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 600,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "shelfspace",
}
#: More solvers than there are pens get a panel each.
_PENS = (
    ("-", "o", "0"),
    ("--", "s", "0"),
    ("-", "^", "0.5"),
    (":", "D", "0"),
    ("-.", "v", "0.4"),
    ("--", "X", "0.55"),
)
_GREYS = ("1", "0.88", "0.72", "0.54", "0.33", "0.08")
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
#: Axes run from 0 to this, as a `Scale` does the placing, for the page and for print alike.
_SPAN = 1000


@contextmanager
def journal_style() -> Iterator[None]:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Figure, path: Path) -> None:
    with atomic_path(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:], metadata=_UNDATED.get(path.suffix))


def _wrapped(text: str, width: int) -> str:
    """A SPEC breaks after its name or an option."""
    lines = [""]
    for part in printable(text).replace(":", ":\0").replace(",", ",\0").split("\0"):
        lines[-1:] = [lines[-1] + part] if len(lines[-1] + part) <= width else [lines[-1], part]
    return "\n".join([piece for line in lines for piece in wrap(line, width)][:4])


def _frame(axes: Axes, x_ticks: Sequence[tuple[float, str]], y_ticks: Sequence[tuple[float, str]]) -> None:
    axes.set_xticks([place for place, _ in x_ticks], [label for _, label in x_ticks])
    axes.set_yticks([place for place, _ in y_ticks], [label for _, label in y_ticks])
    axes.grid(visible=True)


def frontier(points: Sequence[Point], across: Axis, up: Axis) -> Figure | None:
    if not points:
        return None
    tallest = max(_wrapped(f"{point.name}*", 24).count("\n") + 1 for point in points)
    plot = lay_out(points, across, up, (_SPAN, 130), 8 * tallest + 1.5)
    figure = Figure((COLUMN, plot.height * 1.08 / 72 + 0.62))
    axes = figure.subplots()
    _frame(axes, plot.x_ticks, plot.y_ticks)
    axes.set(xlim=(-40, _SPAN + 40), ylim=(plot.height * 1.04, -0.04 * plot.height))
    axes.set(xlabel=across.title, ylabel=up.title)
    axes.plot(*zip(*plot.steps, strict=True), color="0", linewidth=1)
    dot: dict[str, Any] = {"marker": "o", "markersize": 4, "color": "0", "markeredgewidth": 0.7}
    for mark in plot.marks:
        leader = [mark.x, _SPAN + 70], [mark.y, mark.label_y]
        axes.plot(*leader, color="0.55", linewidth=0.35, clip_on=False, zorder=1.6, in_layout=False)
        axes.plot(mark.x, mark.y, markerfacecolor="0" if mark.is_on_frontier else "1", **dot)
        weight = "bold" if mark.is_on_frontier else "normal"
        axes.text(_SPAN + 85, mark.label_y, _wrapped(mark.label, 24), va="center", size=6.5, weight=weight)
    key = [Line2D([], [], linewidth=1, label="frontier", **dot)]
    if any(point.is_partial for point in points):
        key.append(Line2D([], [], linewidth=0, label="* lacks a plan in some runs"))
    figure.legend(handles=key, loc="outside upper center", ncols=2, borderpad=0)
    return figure


def lines(curves: Sequence[Curve], across: Axis, up: Axis, names: Sequence[str]) -> Figure | None:
    """Each of `names` has the same pen in every figure."""
    if not (curves := drawn(curves)):
        return None
    is_shared = len(curves) <= len(_PENS)
    heights = np.concatenate([values for curve in curves for values in curve[2:] if values is not None])
    x = Scale(across, np.concatenate([curve.x for curve in curves]), 0, _SPAN, 5 if is_shared else 2)
    y = Scale(up, heights, 0, _SPAN, 6 if is_shared else 3)
    placed = [
        Curve(name, x.place(xs), *(None if values is None else y.place(values) for values in rest))  # type: ignore[arg-type]
        for name, xs, *rest in curves
    ]
    if len(names) > len(_PENS):
        names = [curve.name for curve in curves]
    figure = _together(placed, names, across, up) if is_shared else _apart(placed, across, up)
    for axes in figure.axes:
        _frame(axes, x.ticks, y.ticks)
        axes.set(xlim=(-30, _SPAN + 30), ylim=(-40, _SPAN + 40))
    return figure


def _together(curves: Sequence[Curve], names: Sequence[str], across: Axis, up: Axis) -> Figure:
    columns = 2 if max(len(curve.name) for curve in curves) <= 22 else 1
    labels = [_wrapped(curve.name, 50) for curve in curves]
    key_lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)
    figure = Figure((COLUMN, 2.2 + 0.135 * key_lines))
    axes, handles = figure.subplots(), []
    for curve in curves:
        turn = names.index(curve.name)
        dashes, marker, grey = _PENS[turn]
        if curve.low is not None and curve.high is not None:
            axes.fill_between(curve.x, curve.low, curve.high, color="0", alpha=0.08, linewidth=0)
        # Staggered, so that curves which coincide all show their markers.
        marked = np.searchsorted(curve.x, (np.arange(4) + turn / len(_PENS)) * _SPAN / 4).clip(
            max=curve.x.size - 1
        )
        pen: dict[str, Any] = {"linestyle": dashes, "marker": marker, "color": grey, "markevery": marked}
        handles += axes.plot(curve.x, curve.y, linewidth=1, markersize=3.5, mfc="1", mew=0.7, **pen)
    axes.set(xlabel=across.title, ylabel=_wrapped(up.title, 40))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3.5, borderpad=0)
    return figure


def _apart(curves: Sequence[Curve], across: Axis, up: Axis) -> Figure:
    rows = math.ceil(len(curves) / 2)
    titles = [_wrapped(curve.name, 24) for curve in curves]
    tallest = max(title.count("\n") + 1 for title in titles)
    figure = Figure((COLUMN, 0.35 + rows * (0.72 + 0.12 * tallest)))
    for number, curve in enumerate(curves):
        axes = figure.add_subplot(rows, 2, number + 1)
        axes.tick_params(labelleft=number % 2 == 0, labelbottom=number >= len(curves) - 2)
        others = np.hstack([np.c_[[other.x, other.y], [np.nan] * 2] for other in curves])
        axes.plot(*others, color="0.78", linewidth=0.4)
        if curve.low is not None and curve.high is not None:
            axes.fill_between(curve.x, curve.low, curve.high, color="0", alpha=0.22, linewidth=0)
        axes.plot(curve.x, curve.y, color="0", linewidth=1.1, marker="o", markersize=2.5, markevery=[-1])
        axes.set_title(titles[number], pad=2)
    figure.supxlabel(across.title)
    figure.supylabel(_wrapped(up.title, 60))
    return figure


def shaded(
    shades: Sequence[Sequence[int | None]],
    rows: Sequence[str],
    columns: Sequence[str],
    key: Sequence[str],
    title: str,
) -> Figure:
    """A table of shades, which `key` names from white to black. None is hatched."""
    row_names, names = [_wrapped(row, 26) for row in rows], [_wrapped(name, 34) for name in columns]
    height = sum(name.count("\n") + 1 for name in row_names) * 0.115
    figure = Figure((COLUMN, 0.75 + height + 0.055 * max(len(part) for n in names for part in n.split("\n"))))
    axes = figure.subplots()
    looks: dict[int | None, dict[str, Any]] = {
        shade: {"facecolor": grey} for shade, grey in enumerate(_GREYS)
    }
    looks[None] = {"facecolor": "1", "hatch": "//////"}
    for top, row in enumerate(shades):
        for left, shade in enumerate(row):
            axes.add_artist(Rectangle((left, top), 1, 1, edgecolor="0.6", linewidth=0.3, **looks[shade]))
    axes.set(xlim=(0, len(columns)), ylim=(len(rows), 0))
    axes.set_xticks(np.arange(len(columns)) + 0.5, names, rotation=90)
    axes.set_yticks(np.arange(len(rows)) + 0.5, row_names)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    handles = [Patch(edgecolor="0.6", linewidth=0.3, **look) for look in looks.values()]
    figure.legend(handles, [*key, "none"], title=title, loc="outside lower center", ncols=4, columnspacing=1)
    return figure
