"""Cutting a run into stretches, between which Python reports the plan and looks at the clock."""

import math
from collections.abc import Iterator
from time import perf_counter
from typing import Annotated

from annotated_types import Interval

import shelfspace

Iterations = Annotated[int, Interval(ge=1, le=10**15)]
#: The iteration to stop at, k_max, and whether the stop is one of the log-spaced points to report.
Stretch = tuple[int, int, bool]

_GROWTH = 10 ** (1 / 6)
#: What is left for answering once the last stretch has ended.
_SPARE_SHARE = 0.03
_LONGEST_SECONDS = 0.25
_UNKNOWN = 10**15


def stretches(run: shelfspace.Run, iterations: int | None, *, compress: bool) -> Iterator[Stretch]:
    """With `iterations` None, k_max is what the time allows. With `compress`, it is cut to that."""
    allowed = run.time_left
    spare = allowed * _SPARE_SHARE if math.isfinite(allowed) else 0.0
    # The run's own clock leaves compilation out, but can be read only against a limit.
    now = (lambda: -run.time_left) if spare else perf_counter
    done, point, k_max, pace = 0, 1, iterations or _UNKNOWN, 0.0
    while done < k_max and (left := run.time_left - spare) > 0:
        stop = min(point, k_max)
        if pace:
            # The first stretches are too short to time well: they must not cut a run that has time enough.
            if iterations is None or (compress and left < 0.8 * allowed):
                k_max = min(done + math.ceil(left / pace), iterations or _UNKNOWN)
            stop = min(point, k_max, done + math.ceil(min(left / 4 + spare / 4, _LONGEST_SECONDS) / pace))
        began = now()
        yield stop, k_max, stop in (point, k_max)
        pace, done = (now() - began) / (stop - done), stop
        if done == point:
            point = max(math.ceil(point * _GROWTH), min(3 * point, 100))
