"""Charts as small multiples: a panel for each solver, with the others in grey behind it.

No colour tells solvers apart, so fifteen stay readable, for the colour-blind too, and on a phone the
panels wrap where one large chart would shrink. templates/charts.html draws them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shelfspace.model.arrays import Floats

#: The plot's edges in a panel of 200 × 136.
_LEFT, _RIGHT, _TOP, _BOTTOM = 50, 186, 7, 118


class Curve(NamedTuple):
    """NaN in `y` is a point that is not drawn. `low` and `high` bound a band."""

    name: str
    x: Floats
    y: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True)
class Axis:
    label: Callable[[float], str]
    is_log: bool = True
    #: Values below this are drawn at it.
    floor: float = 0.0
    #: A linear axis reaches at least this high.
    top: float = 0.0
    title: str = ""


@dataclass(frozen=True)
class Panel:
    name: str
    line: str
    band: str
    end: tuple[float, float]


@dataclass(frozen=True)
class Chart:
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    panels: list[Panel]
    edges = (_LEFT, _RIGHT, _TOP, _BOTTOM)


class Scale:
    def __init__(self, axis: Axis, values: Floats, start: float, end: float, steps: int) -> None:
        self._axis, self._pixels = axis, (start, end)
        values = values[np.isfinite(values)]
        if axis.is_log:
            positive = values[values > 0]
            least = axis.floor if (values <= axis.floor).any() else 0
            low = (
                math.floor(math.log10(least or positive.min(initial=1e300)) + 1e-9)
                if least or positive.size
                else 0
            )
            high = max(math.ceil(math.log10(positive.max()) - 1e-9) if positive.size else low, low + 1)
            marks = [10.0**power for power in range(low, high + 1, math.ceil((high - low) / steps))]
            self._range: tuple[float, float] = low, high
        else:
            self._range = min(values.min(), 0), max(values.max(), axis.top) or 1
            marks = np.linspace(*self._range, 3).tolist()
        self.ticks = [(float(self.place(np.array(mark))), axis.label(mark)) for mark in marks]
        if axis.is_log and (values < marks[0]).any():
            self.ticks[0] = self.ticks[0][0], f"≤{self.ticks[0][1]}"

    def place(self, values: Floats) -> Floats:
        scaled = np.log10(np.maximum(values, 1e-300)) if self._axis.is_log else values
        return np.round(np.interp(scaled, self._range, self._pixels), 1)


def chart(curves: Sequence[Curve], across: Axis, up: Axis) -> Chart | None:
    """None if there is nothing to draw."""
    curves = drawn(curves)
    if not curves:
        return None
    heights = [values for curve in curves for values in curve[2:] if values is not None]
    x = Scale(across, np.concatenate([curve.x for curve in curves]), _LEFT, _RIGHT, 3)
    y = Scale(up, np.concatenate(heights), _BOTTOM, _TOP, 4)
    panels = []
    for curve in curves:
        xs, ys, band = x.place(curve.x), y.place(curve.y), ""
        if curve.low is not None and curve.high is not None and (curve.low != curve.high).any():
            band = _path(np.r_[xs, xs[::-1]], y.place(np.r_[curve.low, curve.high[::-1]])) + "Z"
        panels.append(Panel(curve.name, _path(xs, ys), band, (float(xs[-1]), float(ys[-1]))))
    return Chart(x.ticks, y.ticks, panels)


def drawn(curves: Sequence[Curve]) -> list[Curve]:
    return [_finite(curve) for curve in curves if np.isfinite(curve.y).any()]


def _finite(curve: Curve) -> Curve:
    kept = np.isfinite(curve.y)
    low, high = (None if edge is None else edge[kept] for edge in (curve.low, curve.high))
    return Curve(curve.name, curve.x[kept], curve.y[kept], low, high)


def _path(xs: Floats, ys: Floats) -> str:
    is_corner = np.ones(ys.size, bool)
    is_corner[1:-1] = (ys[1:-1] != ys[:-2]) | (ys[1:-1] != ys[2:])
    return "M" + " ".join(f"{x:g},{y:g}" for x, y in zip(xs[is_corner], ys[is_corner], strict=True))
