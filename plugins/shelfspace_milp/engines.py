"""Running any other MILP solver through Pyomo, and believing no more than its status and tolerances allow."""

import io
import logging
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt.solver import shellcmd
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from shelfspace import Floats, InputError
from shelfspace_milp import toy

#: The loosest gaps at which an engine says "optimal" by default. A log's rounded bound is within them too.
_RELATIVE_GAP, _ABSOLUTE_GAP = 1e-4, 1e-5
#: The engine's own share of the time. The rest is for handing over the model and the answer.
_OWN_SHARE = 0.85
_ENDED = pyo.TerminationCondition
_log = logging.getLogger("shelfspace")


class _Family(NamedTuple):
    """What an engine's own settings must say, as Pyomo has no common words for them."""

    options: dict[str, Any]
    #: Its name for the time limit, where some of Pyomo's interfaces to it pass none on.
    seconds: str | None = None


_FAMILIES = {
    "baron": _Family({}, "MaxTime"),
    "cbc": _Family({"integerTolerance": 1e-9, "preprocess": "off"}),
    "cplex": _Family({}, "timelimit"),
    "cuopt": _Family({}, "time_limit"),
    "glpk": _Family({}),
    "gurobi": _Family({"IntFeasTol": 1e-9, "Threads": 1}, "TimeLimit"),
    "highs": _Family({}),
    "mosek": _Family({}, "dparam.optimizer_max_time"),
    "scip": _Family({}),
    "xpress": _Family({}, "timelimit"),
}


class Answer(NamedTuple):
    has_solution: bool
    bound: float


def check(name: str) -> None:
    """Refuse an engine that cannot run here, or that ignores whole numbers."""
    if fault := _fault(name):
        working = [other for other in sorted(pyo.SolverFactory) if _family(other) and not _fault(other)]
        raise InputError(f'milp: the engine "{name}" {fault}. Available here: {", ".join(working)}')


@cache
def _fault(name: str) -> str | None:
    """Pyomo's own list of capabilities calls several nonlinear solvers integer, so each solves a toy."""
    # Pyomo would run an unlisted name as a program, and its private names are mocks or remote services.
    if name.startswith("_") or name not in pyo.SolverFactory:
        return "is no solver that Pyomo knows"
    model = toy.model()
    try:
        with _silenced():
            if not pyo.SolverFactory(name).available(exception_flag=False):
                return "is not installed, or has no licence"
        answer = _solve(name, model, 10.0)
    except Exception as error:
        return f"cannot solve a small MILP ({_first_line(error)})"
    return None if answer.has_solution and toy.is_solved(model) else "is no MILP solver"


def minimise(
    name: str, model: Any, variables: list[Any], found: Callable[[Floats], bool], seconds: float
) -> float:
    """Tell `found` the values of `variables` in the engine's solution, and return a lower bound."""
    began = perf_counter()
    try:
        answer = _solve(name, model, seconds)
    except Exception as error:  # The plan so far is worth more than the error.
        if perf_counter() - began < _OWN_SHARE * seconds:
            _log.warning(
                "milp: the engine %s failed, which leaves a weaker bound: %s", name, _first_line(error)
            )
        return -math.inf
    if answer.has_solution:
        values = np.array([variable.value for variable in variables], np.float64)
        found(np.clip(np.nan_to_num(values), 0, [variable.ub for variable in variables]))
    return answer.bound


def _solve(name: str, model: Any, seconds: float) -> Answer:
    family, own_seconds = _family(name) or _Family({}), _OWN_SHARE * seconds
    settings: dict[str, Any] = {"load_solutions": False, "options": dict(family.options)}
    if seconds < math.inf:
        settings["timelimit"] = max(int(own_seconds), 1) if name == "glpk" else own_seconds  # Whole only.
        if family.seconds:
            settings["options"][family.seconds] = own_seconds
    began = perf_counter()
    with _silenced(), _killed_late(own_seconds + 0.1 * seconds - settings.get("timelimit", 0)):
        solver = pyo.SolverFactory(name)
        if isinstance(solver, PersistentSolver):
            solver.set_instance(model)
        if solver.warm_start_capable():
            settings["warmstart"] = True
        results = solver.solve(model, **settings)
        in_time = perf_counter() - began < min(own_seconds, settings.get("timelimit", math.inf))
        if has_solution := len(results.solution) > 0 and len(results.solution(0).variable) > 0:
            results.solver.status = pyo.SolverStatus.ok  # Or Pyomo would not load an unproven solution.
            model.solutions.load_from(results)
    if results.solver.termination_condition == _ENDED.infeasible and in_time:
        return Answer(False, math.inf)
    return Answer(has_solution, _trusted_bound(results, pyo.value(model.cost), has_solution and in_time))


def _trusted_bound(results: Any, objective: float, finished: bool) -> float:
    ended, claimed = results.solver.termination_condition, results.problem.lower_bound
    is_stated = isinstance(claimed, int | float) and math.isfinite(claimed)
    # An engine that is cut short can take its unfinished search for a finished one.
    if ended == _ENDED.optimal and finished:
        bound = min(claimed, objective) if is_stated else objective
    # Where an engine states no bound, Pyomo may fill in the solution's objective.
    elif ended == _ENDED.maxTimeLimit and is_stated and claimed < _weakened(objective):
        bound = claimed
    else:
        return -math.inf
    return _weakened(bound)


def _weakened(bound: float) -> float:
    return bound - _RELATIVE_GAP * abs(bound) - _ABSOLUTE_GAP


def _family(name: str) -> _Family | None:
    return _FAMILIES.get(re.sub("^appsi_", "", name).partition("_")[0])


@contextmanager
def _silenced() -> Iterator[None]:
    """Pyomo and some engines' licences print to standard output."""
    with LoggingIntercept(io.StringIO(), "pyomo"), redirect_stdout(io.StringIO()):
        yield


@contextmanager
def _killed_late(seconds: float) -> Iterator[None]:
    """Have Pyomo end an engine's process `seconds` past its own limit, and leave none of its files behind."""
    usual = shellcmd.SUBPROCESS_TIMEOUT_ABS_ADJUST, shellcmd.SUBPROCESS_TIMEOUT_REL_ADJUST
    shellcmd.SUBPROCESS_TIMEOUT_ABS_ADJUST, shellcmd.SUBPROCESS_TIMEOUT_REL_ADJUST = seconds, -1
    files = TempfileManager.push()
    try:
        yield
    finally:
        shellcmd.SUBPROCESS_TIMEOUT_ABS_ADJUST, shellcmd.SUBPROCESS_TIMEOUT_REL_ADJUST = usual
        while TempfileManager.pop() is not files:
            pass


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
