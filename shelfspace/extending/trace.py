"""What a run tells of its search on the way, kept to a size that a plot can use."""

from typing import NamedTuple, TypeVar

from shelfspace.model.plan import Plan

_KEPT_POINTS = 256
_Point = TypeVar("_Point")


class Report(NamedTuple):
    plan: Plan
    seconds: float
    iteration: int | None
    solver: str
    reason: str | None


def append_thinned(points: list[_Point], point: _Point) -> None:
    """Append; when the list is full, halve its later part, as plots of convergence are logarithmic."""
    if len(points) >= _KEPT_POINTS:
        del points[_KEPT_POINTS // 4 :: 2]
    points.append(point)
