"""A solver's `temperature` method as machine code that the one cached loop can call."""

from collections.abc import Callable, Mapping
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple, cast

import numba
import numpy as np
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

from shelfspace import Floats, compiled
from shelfspace_annealing.native import INTERPRETED, call_address, piece
from shelfspace_annealing.records import Records, layout
from shelfspace_annealing.thesis.walk import FALLING, Walk


class Schedule(NamedTuple):
    """The address of the compiled method, and the record that stands for its `self`."""

    address: int | Callable[..., float]
    options: Floats
    is_falling: bool


@piece
def go_to(schedule: Schedule, walks: Records[Walk], k: int) -> float:
    """Move the walk to iteration `k`, and return its temperature."""
    walk = walks[0]
    walk.k = k
    temperature = call_address(schedule.address, (schedule.options, walks))
    walk.temperature = temperature if temperature > 0 else 0.0
    return walk.temperature


def compile_schedule(method: Callable[..., float], options: Mapping[str, float]) -> Schedule:
    values = np.array([*options.values(), 0.0])
    if INTERPRETED:
        own = SimpleNamespace(**options)
        return Schedule(lambda _, walks: method(own, walks[0]), values, method in FALLING)
    code = _compile(method, tuple(options))
    address = code.library.get_pointer_to_function(code.fndesc.llvm_cfunc_wrapper_name)
    return Schedule(address, values, method in FALLING)


@cache
def _compile(method: Callable[..., float], options: tuple[str, ...]) -> CompileResult:
    own = np.dtype([(name, np.float64) for name in options])
    signature = numba.float64(numba.from_dtype(own), numba.from_dtype(layout(Walk)))
    # Another package's schedule may use globals, whose changes the disk cache would miss.
    is_ours = method.__module__.startswith("shelfspace_annealing.")
    dispatcher = compiled(method) if is_ours else numba.njit(method, error_model="numpy")
    return cast(Dispatcher, dispatcher).get_compile_result(signature)
