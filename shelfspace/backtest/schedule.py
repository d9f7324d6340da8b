"""When a back-test plans, how far it looks back, and how long it replays."""

import math
from dataclasses import dataclass
from numbers import Real

from shelfspace.errors import InputError
from shelfspace.sales.matrix import SalesMatrix

_YEAR, _QUARTER = 365, 91


@dataclass(frozen=True)
class Schedule:
    """In periods: a plan made at each of `starts` sees the `history` before it and meets the `horizon`."""

    starts: range
    history: int
    horizon: int


def schedule(
    matrix: SalesMatrix,
    cycle_days: float,
    history_days: float | None,
    horizon_days: float | None,
    step_days: float | None,
) -> Schedule:
    """By default a year is followed by a quarter. Shorter sales give their first half to history."""
    for flag, days in (("history", history_days), ("horizon", horizon_days), ("step", step_days)):
        if days is not None and not (isinstance(days, Real) and 0 < float(days) < math.inf):
            raise InputError(f"--{flag}-days must be a number above 0, not {days!r}")
    calendar = matrix.calendar
    count, cycle = calendar.dates.size, math.ceil(cycle_days / calendar.days - 1e-9)
    horizon = calendar.periods_in(horizon_days) if horizon_days else None
    if horizon and horizon < cycle:
        raise InputError(f"--horizon-days must cover the longest days to delivery, {cycle_days:g}")
    if history_days:
        history = calendar.periods_in(history_days)
    else:
        history = max(min(calendar.periods_in(_YEAR), count - count // 2, count - (horizon or cycle)), 2)
    horizon = horizon or max(min(calendar.periods_in(_QUARTER), (count - history) // 2), cycle)
    if history + horizon > count:
        raise InputError(
            f"{matrix.name} covers {count * calendar.days:.0f} days, too few to plan on "
            f"{history * calendar.days:.0f} and replay {horizon * calendar.days:.0f}: give more sales"
            + (", or lower --history-days or --horizon-days" if history_days or horizon_days else "")
        )
    step = calendar.periods_in(step_days) if step_days else horizon
    return Schedule(range(history, count - horizon + 1, step), history, horizon)
