"""Running HiGHS: silent, on one thread, and heard at each better plan.

Pyomo compiles the model to a matrix, which goes to HiGHS directly. Its solver interfaces pass on no plan
before the end, and redirect the whole process's output while they run.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

from shelfspace import Floats
from shelfspace_milp import toy

_STATUS = highspy.HighsModelStatus
_WITH_A_BOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)


@contextmanager
def session(**options: Any) -> Iterator[Any]:
    solver = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        solver.setOptionValue(name, value)
    # HiGHS keeps one pool of threads, and refuses to run if another caller has given it another size.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield solver
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def minimise(
    model: Any,
    variables: list[Any],
    found: Callable[[Floats], bool],
    time_left: Callable[[], float],
    **options: Any,
) -> float:
    """Start a model of bounded integers from its values, and return a lower bound: ∞ if it has no solution.

    `found` is told the values of `variables` in each better solution, and answers whether to stop.
    """
    form = LinearStandardFormCompiler().write(model)
    if not form.columns:
        return float(form.c_offset[0])
    position = {id(variable): column for column, variable in enumerate(form.columns)}
    columns = np.array([position.get(id(variable), -1) for variable in variables])

    should_stop = False

    def hand_over(values: Any) -> None:
        nonlocal should_stop
        should_stop = found(np.append(values, 0)[columns])  # A variable that nothing mentions has no column.

    with session(mip_rel_gap=0.0, **options) as solver:
        solver.passModel(_matrix_model(form))
        start = highspy.HighsSolution()
        start.col_value = [variable.value for variable in form.columns]
        solver.setSolution(start)
        solver.cbMipImprovingSolution.subscribe(lambda event: hand_over(event.data_out.mip_solution))
        with _ctrl_c_deferred() as presses:
            solver.cbMipInterrupt.subscribe(
                lambda event: event.interrupt(bool(should_stop or presses or not time_left()))
            )
            solver.setOptionValue("time_limit", time_left())
            solver.run()
        if (solution := solver.getSolution()).value_valid:
            hand_over(solution.col_value)
        if solver.getModelStatus() == _STATUS.kInfeasible:
            return np.inf
        return solver.getInfo().mip_dual_bound if solver.getModelStatus() in _WITH_A_BOUND else -np.inf


@contextmanager
def _ctrl_c_deferred() -> Iterator[list[int]]:
    """HiGHS swallows an exception in a callback, so Ctrl-C is noted there and raised afterwards."""
    presses: list[int] = []
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield presses
        return
    signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, usual)
        if presses:
            signal.raise_signal(signal.SIGINT)


def _matrix_model(form: Any) -> Any:
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = form.A.shape
    model.col_cost_, model.offset_ = form.c.toarray()[0], form.c_offset[0]
    model.col_lower_ = [variable.lb for variable in form.columns]
    model.col_upper_ = [variable.ub for variable in form.columns]
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(form.columns)
    model.row_lower_, model.row_upper_ = np.full(model.num_row_, -np.inf), form.rhs
    matrix = model.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = form.A.indptr, form.A.indices, form.A.data
    return model


@cache
def warm_up() -> None:
    """Pyomo imports much of what it needs only on first use."""
    model = toy.model()
    minimise(model, list(model.take.values()), lambda _: False, lambda: np.inf)
