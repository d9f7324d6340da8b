"""The saving against the number of changes, in pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelfspace.plans.frontier import Point

#: The plot's edges in a figure of 640 × 270.
LEFT, RIGHT, TOP, BOTTOM = 62, 610, 26, 226
_LABEL_WIDTH = 34
_MOST_OF_IT = 0.75


@dataclass(frozen=True)
class Dot:
    point: Point
    x: float
    y: float
    #: Of the largest saving; None if there is no saving, or no room to say it.
    share: float | None


@dataclass(frozen=True)
class Curve:
    dots: Sequence[Dot]
    x_ticks: Sequence[tuple[float, str]]
    y_ticks: Sequence[tuple[float, str]]
    best: Point
    #: The fewest changes that give over three quarters of the best saving, if those are not all.
    knee: Point | None
    edges = (LEFT, RIGHT, TOP, BOTTOM)


def curve_of(points: Sequence[Point]) -> Curve | None:
    if len(points) < 3:
        return None
    best = max(points, key=lambda point: point.saving)
    across = _ticks(0, points[-1].changes, least_step=1)
    up = _ticks(min(0, *(point.saving for point in points)), max(0, best.saving))

    def x(changes: float) -> float:
        return round(float(np.interp(changes, (0, across[-1]), (LEFT, RIGHT))), 1)

    def y(saving: float) -> float:
        return round(float(np.interp(saving, (up[0], up[-1]), (BOTTOM, TOP))), 1)

    dots: list[Dot] = []
    for point in points:
        at = x(point.changes), y(point.saving)
        is_crowded = any(dot.share and at[0] - dot.x < _LABEL_WIDTH and dot.y - at[1] < 14 for dot in dots)
        has_share = point.saving > 0 and point.changes and not is_crowded
        dots.append(Dot(point, *at, point.saving / best.saving if has_share else None))
    enough = (
        it for it in points if 0 < it.changes < best.changes and it.saving > _MOST_OF_IT * best.saving > 0
    )
    return Curve(
        dots,
        [(x(it), f"{it:,.0f}") for it in across],
        [(y(it), f"{it:,.6g}") for it in up],
        best,
        next(enough, None),
    )


def _ticks(low: float, high: float, least_step: float = 0) -> list[float]:
    """Round numbers that span the range in at most six steps."""
    rough = max((high - low) / 6, least_step) or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    first = math.floor(low / step + 1e-9)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
