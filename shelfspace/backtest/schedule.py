"""When a back-test plans, how far it looks back, and how long it replays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from numbers import Real

from shelfspace.errors import InputError
from shelfspace.sales.horizon import periods_before
from shelfspace.sales.matrix import SalesMatrix

_YEAR, _QUARTER = 365, 91


@dataclass(frozen=True)
class Schedule:
    """In periods: a plan sees the `history` before its start, and meets the sales up to its end."""

    history: int
    #: For each horizon, the longest first, its plans' starts and ends.
    plans: dict[int, list[tuple[int, int]]]


def schedule(
    matrix: SalesMatrix,
    cycle_days: float,
    history_days: float | None,
    horizon_days: Sequence[float],
    step_days: float | None,
    plan_from: date | None,
) -> Schedule:
    """By default a year is followed by a quarter. Shorter sales give their first half to history."""
    given = [("history", history_days), *(("horizon", days) for days in horizon_days), ("step", step_days)]
    for flag, days in given:
        if days is not None and not (isinstance(days, Real) and 0 < float(days) < math.inf):
            raise InputError(f"--{flag}-days must be a number above 0, not {days!r}")
    calendar = matrix.calendar
    count, cycle = calendar.dates.size, math.ceil(cycle_days / calendar.days - 1e-9)
    horizons = sorted({calendar.periods_in(days) for days in horizon_days}, reverse=True)
    if horizons and horizons[-1] < cycle:
        raise InputError(f"--horizon-days must cover the longest days to delivery, {cycle_days:g}")
    if len(horizons) > 1 and step_days:
        raise InputError("With several --horizon-days each plan follows the last: leave out --step-days")
    horizon = horizons[0] if horizons else None
    first = periods_before(matrix, plan_from) if plan_from else None
    if history_days:
        history = calendar.periods_in(history_days)
    else:
        available = first or min(count - count // 2, count - (horizon or cycle))
        history = max(min(calendar.periods_in(_YEAR), available), 2)
    first = first or history
    horizon = horizon or max(min(calendar.periods_in(_QUARTER), (count - first) // 2), cycle)
    if first + horizon > count:
        lower = ", or lower --history-days or --horizon-days" if history_days or horizon_days else ""
        raise InputError(
            f"{matrix.name} covers {count * calendar.days:.0f} days, too few to plan on "
            f"{first * calendar.days:.0f} and replay {horizon * calendar.days:.0f}: give more sales"
            + (", or an earlier --plan-from" if plan_from else lower)
        )
    step = calendar.periods_in(step_days) if step_days else horizon
    plans = {horizon: [(start, start + horizon) for start in range(first, count - horizon + 1, step)]}
    end = plans[horizon][-1][1]
    for shorter in horizons[1:]:  # They cover the same days: the last plan takes in a short remainder.
        plans[shorter] = list(pairwise([*range(first, end - max(shorter // 2, cycle) + 1, shorter), end]))
    return Schedule(history, plans)
