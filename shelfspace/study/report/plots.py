"""The charts of a comparison, which the page and the figures both draw."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfspace.reports import wording
from shelfspace.reports.charts import Axis, Curve
from shelfspace.reports.frontier import Point
from shelfspace.study.comparison import Comparison
from shelfspace.study.report import curves

#: The upper ends of the heat map's shades.
SHADES = (1e-9, 1e-4, 1e-3, 1e-2, 1e-1)
_GAP_FLOOR = 1e-5
_QUANTITIES = {"step": "step size", "acceptance": "acceptance rate"}


class Plot(NamedTuple):
    curves: list[Curve]
    across: Axis
    up: Axis


def is_relative(comparison: Comparison) -> bool:
    return comparison.runs["gap"].null_count() < comparison.runs.height


def _gap_axis(comparison: Comparison, title: str) -> Axis:
    if is_relative(comparison):
        return Axis(wording.percent, floor=_GAP_FLOOR, title=title)
    return Axis(_count, floor=1e-9, title=f"{title} (units a day)")


def overview(comparison: Comparison) -> tuple[list[Point], Axis, Axis]:
    """Each solver's mean time and gap. One that lacks some plans was measured on other runs than the rest."""
    field = "mean_gap" if is_relative(comparison) else "mean_absolute_gap"
    points = [
        Point(row["solver"], max(row["mean_seconds"], 1e-6), gap, bool(row["failed"] + row["unsupported"]))
        for row in comparison.summary.rows
        if (gap := row[field]) is not None and row["mean_seconds"] is not None  # type: ignore[literal-required]
    ]
    return points, Axis(_time, title="mean time of a run"), _gap_axis(comparison, "mean gap")


def plots(comparison: Comparison) -> dict[str, Plot]:
    """By the name of the figure's file."""
    relative, gap = is_relative(comparison), _gap_axis(comparison, "gap of the best plan so far")
    share = Axis("{:.0%}".format, is_log=False, top=1, title="share of runs")
    factor = Axis(_factor, title="time to a gap of 1%, over the fastest run's")
    by_iterations, by_time = (
        list(curves.convergence(comparison, along, relative=relative))
        for along in (curves.ITERATIONS, curves.SECONDS)
    )
    final = Axis(wording.percent, title="final gap")
    return {
        "gap-by-iterations": Plot(by_iterations, Axis(_count, title="iterations"), gap),
        "gap-by-time": Plot(by_time, Axis(_time, title="time"), gap),
        "time-profile": Plot(list(curves.time_profile(comparison)), factor, share),
        "gap-profile": Plot(list(curves.gap_profile(comparison, _GAP_FLOOR)), final, share),
    }


def trace_plots(traces: dict[str, list[Curve]]) -> Iterator[Plot]:
    """On a log scale if it spans orders of magnitude, as a temperature does."""
    for quantity, lines in traces.items():
        values = np.concatenate([line.y for line in lines])
        positive = values[np.isfinite(values) & (values > 0)]
        is_log = bool(positive.size and not (values < 0).any() and positive.max() > 1000 * positive.min())
        highest = float(positive.max(initial=0))
        top = float(f"{1.05 * highest:.2g}") if highest != 1 else 1
        up = Axis(_count, is_log, 1e-8 * highest, top, _QUANTITIES.get(quantity, quantity))
        yield Plot(lines, Axis(_count, title="iterations"), up)


def _count(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= value < 1000 * size:
            return f"{value / size:.3g}{letter}"
    return f"{value:.3g}"


def _factor(factor: float) -> str:
    return f"{factor:,.0f}×" if factor < 1e4 else _count(factor)


def _time(seconds: float) -> str:
    return f"{1e6 * seconds:.0f} µs" if seconds < 9e-4 else wording.duration(seconds)
