"""What runs around a solver in its worker, to see what its answer alone would not show."""

import math
import pickle
from collections.abc import Mapping
from copy import copy
from dataclasses import fields, is_dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from shelfspace.clock import off_the_clock
from shelfspace.errors import NoPlanFound
from shelfspace.extending.solver import Run, Solver
from shelfspace.extending.spec import Spec
from shelfspace.model.demand import Distribution
from shelfspace.model.problem import Problem
from shelfspace.running.checking import BrokenRule, feasible_plan

#: The names under which a run's diagnostics carry what was seen.
CHANGED, OVERRUN = "changed problem.", "overrun"


def watched(spec: Spec, limit: float | None) -> Spec:
    """The solver is told of `limit`, while the job's own, longer limit only ends a run that hangs."""
    solver = copy(spec.solver)
    vars(solver)["solve"] = partial(_solve, solver, math.inf if limit is None else limit)
    return replace(spec, solver=solver)


class _Hurried(Run):
    _limit: float

    @property
    def time_left(self) -> float:
        return max(self._limit - self._clock.seconds, 0.0)


def _solve(solver: Solver, limit: float, problem: Problem, run: Run) -> object:
    del vars(solver)["solve"]
    with off_the_clock():
        run.__class__, vars(run)["_limit"] = _Hurried, limit
        original = _twin(problem)
    began, queued = perf_counter(), _seconds_queued()
    try:
        answer = solver.solve(problem, run)
    finally:
        own_share = 1 - (_seconds_queued() - queued) / max(perf_counter() - began, 1e-9)
        run.record(0, **{OVERRUN: max(run._clock.seconds - limit, 0) * own_share})
        with off_the_clock():
            run.record(0, **{CHANGED + name: 1 for name in _changes(problem, original)})
    with off_the_clock():
        for report in run._reports:
            try:
                feasible_plan(original, report.plan)
            except BrokenRule as error:
                raise BrokenRule(f"in a plan given to run.report, {error}") from None
    if answer is None and not run._reports and run.time_left == 0:
        raise NoPlanFound("found no plan within the time limit")
    return answer


def _seconds_queued() -> float:
    """How long this thread has waited for a processor, which is the machine's fault. Linux tells."""
    try:
        return int(Path("/proc/thread-self/schedstat").read_text().split()[1]) / 1e9
    except (OSError, IndexError, ValueError):
        return 0.0


def _twin(problem: Problem) -> Problem:
    """A copy that shares no array with the problem, and has nothing cached."""
    return pickle.loads(pickle.dumps(problem))


def _changes(problem: Problem, original: Problem) -> list[str]:
    """The attributes that differ, those that the problem computes and caches included."""
    cached = {name for name, member in vars(Problem).items() if isinstance(member, cached_property)}
    own = {field.name for field in fields(Problem)}
    compared, state = [field.name for field in fields(Problem) if field.compare], vars(problem)
    if changed := [name for name in compared if not _same(state.get(name, ...), getattr(original, name))]:
        return sorted(changed)
    return sorted(
        name
        for name in state.keys() - own
        if name not in cached or not _same(state[name], getattr(original, name))
    )


def _same(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return (one.dtype, one.shape, one.tobytes()) == (other.dtype, other.shape, other.tobytes())
    if is_dataclass(one):
        return all(_same(getattr(one, field.name, ...), getattr(other, field.name)) for field in fields(one))
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    # Of the rest, only the distribution has no equality of its own.
    return isinstance(one, Distribution) or bool(one == other)
