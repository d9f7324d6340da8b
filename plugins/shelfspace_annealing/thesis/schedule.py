"""A solver's `temperature` method as machine code that the one cached loop can call."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from numbers import Real
from typing import Any, NamedTuple, get_type_hints

import numba
import numpy as np

from shelfspace_annealing.chance import Bits, ceiling, draw
from shelfspace_annealing.native import call_address, piece
from shelfspace_annealing.thesis.solver import ThesisAnnealing, Walk
from shelfspace_annealing.thesis.variants import WITHOUT_FEEDBACK

WALK = np.dtype(list(get_type_hints(Walk).items()), align=True)
#: What an iteration's candidate must pass. A ΔE above the `ceiling` cannot.
TEST = np.dtype([("ceiling", np.float64), ("temperature", np.float64), ("chance", np.uint64)])


class Schedule(NamedTuple):
    """The address of the compiled method, and the record that stands for its `self`."""

    address: int
    options: Any
    #: Whether it may read more of the walk than `k` and `k_max`.
    has_feedback: bool


@piece
def set_tests(schedule: Schedule, walks: Any, tests: Any, count: int, bits: Bits) -> Bits:
    """Move the walk on by `count` iterations, and set their `tests`. Return the generator's state."""
    walk, arguments = walks[0], (schedule.options.ctypes.data, walks.ctypes.data)
    for at in range(count):
        walk.k += 1
        temperature, test, bits = call_address(schedule.address, arguments), tests[at], draw(bits)
        test.temperature = walk.temperature = temperature = temperature if temperature > 0 else 0.0
        test.chance, test.ceiling = bits, ceiling(temperature, bits)
    return bits


def compile_schedule(solver: ThesisAnnealing) -> Schedule:
    method = type(solver).temperature
    if method is ThesisAnnealing.temperature:
        raise NotImplementedError(f"{type(solver).__name__} needs a method temperature(self, walk)")
    # The loop's own options are left out, so that `iterations=none` needs no second compilation.
    options = {
        name: value
        for name, value in vars(solver).items()
        if isinstance(value, Real) and name != "iterations"
    }
    record = np.array([tuple(options.values())], [(name, np.float64) for name in options])
    return Schedule(
        _compile(method, record.dtype).address,
        record.view(np.float64) if options else np.zeros(1),
        has_feedback=method not in WITHOUT_FEEDBACK,
    )


@cache
def _compile(method: Callable[..., float], options: np.dtype[Any]) -> Any:
    signature = numba.float64(numba.from_dtype(options), numba.from_dtype(WALK))
    # Another package's schedule may use globals, whose changes Numba's disk cache would miss.
    if method.__module__.startswith("shelfspace_annealing."):
        with suppress(RuntimeError):  # Nowhere to cache.
            return numba.cfunc(signature, cache=True, error_model="numpy")(method)
    return numba.cfunc(signature, error_model="numpy")(method)
