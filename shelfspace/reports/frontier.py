"""Solvers as points of time and gap, each named in the margin, and those that no other beats in both."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shelfspace.reports.charts import Axis, Scale


class Point(NamedTuple):
    name: str
    x: float
    y: float
    #: Whether its figures leave out some runs. It is then on the frontier only if all points are so.
    is_partial: bool = False


class Mark(NamedTuple):
    label: str
    x: float
    y: float
    label_y: float
    is_on_frontier: bool


@dataclass(frozen=True)
class Frontier:
    """In the units of the drawing, from the plot's top left corner."""

    width: float
    height: float
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    marks: list[Mark]
    #: The corners of the staircase.
    steps: list[tuple[float, float]]


def unbeaten(points: Sequence[Point]) -> list[Point]:
    """From the fastest to the closest. Gaps within the tolerance of optimality are equal."""
    found: list[Point] = []
    for point in sorted([p for p in points if not p.is_partial] or points, key=lambda p: (p.x, p.y)):
        if not found or point.y < found[-1].y - 1e-9:
            found.append(point)
    return found


def lay_out(
    points: Sequence[Point], across: Axis, up: Axis, size: tuple[float, float], line: float
) -> Frontier:
    """The plot has at least this `size`, and grows until each label has a `line` of its own."""
    width, height = size[0], max(size[1], line * len(points))
    xs, ys = np.array([point[1:3] for point in points]).T
    x, y = Scale(across, xs, 0, width, 3), Scale(up, ys, height, 0, 5)
    xs, ys = x.place(xs), y.place(ys)
    order = np.lexsort((xs, ys))
    # The least shift that keeps labels a line apart: the mean of pushing them all down, and all up.
    turns = line * np.arange(len(points))
    lowered = np.maximum.accumulate(ys[order] - turns)
    raised = np.minimum.accumulate((ys[order] - turns)[::-1])[::-1]
    label_ys = np.clip((lowered + raised) / 2, 0, height - turns[-1]) + turns
    best = unbeaten(points)
    marks = [
        Mark(points[k].name + "*" * points[k].is_partial, xs[k], ys[k], round(label_y, 1), points[k] in best)
        for k, label_y in zip(order.tolist(), label_ys.tolist(), strict=True)
    ]
    corners = [(float(xs[k]), float(ys[k])) for k in map(points.index, best)]
    ends = [corner[0] for corner in corners[1:]] + [width]
    steps = [at for corner, end in zip(corners, ends, strict=True) for at in (corner, (end, corner[1]))]
    return Frontier(width, height, x.ticks, y.ticks, marks, steps[:-1])
