"""Running a kernel as plain Python, for no more than so many steps."""

import builtins
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from shelfspace.compiling.kernel import Kernel

#: Copying so many numbers takes about as long as a step.
_NUMBERS_A_STEP = 500
_steps_left = 0
#: What a run that was stopped gives.
STOPPED = object()


class _OutOfSteps(Exception):
    pass


def run_plain(kernel: Kernel, arguments: tuple[Any, ...], most: int) -> tuple[Any, int]:
    """The result and the steps taken. A run that is stopped leaves its arguments as they were.

    A step is a call of a part, or a turn of a loop over a `range`.
    """
    global _steps_left
    arrays = [array for array in _arrays(arguments) if array.flags.writeable]
    if (steps_left := most - sum(array.size for array in arrays) // _NUMBERS_A_STEP) < 0:
        return STOPPED, most
    copies, _steps_left = [array.copy() for array in arrays], steps_left
    # Python also raises where machine code goes on, as on dividing by zero.
    with suppress(_OutOfSteps, ArithmeticError, ValueError), np.errstate(all="ignore"):
        return _as_from_numba(_metered(kernel)(*arguments)), most - _steps_left
    for array, copy in zip(arrays, copies, strict=True):
        array[...] = copy
    return STOPPED, most


def _arrays(value: object) -> Iterator[np.ndarray[Any, Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays(part)


def _as_from_numba(value: object) -> object:
    if type(value) is tuple:
        return tuple(map(_as_from_numba, value))
    return value.item() if isinstance(value, np.generic) else value


@cache
def _metered(kernel: Kernel) -> Callable[..., Any]:
    function = kernel.py_func
    names = function.__globals__ | {name: _metered(part) for name, part in kernel.parts.items()}
    twin = FunctionType(
        function.__code__, names | {"range": _range}, None, function.__defaults__, function.__closure__
    )

    def counted(*arguments: Any) -> Any:
        global _steps_left
        if (_steps_left := _steps_left - 1) < 0:
            raise _OutOfSteps
        return twin(*arguments)

    return counted


def _range(*ends: int) -> builtins.range:
    """A loop pays ahead, even if it is left early."""
    global _steps_left
    turns = range(*ends)
    if (_steps_left := _steps_left - 1 - len(turns)) < 0:
        raise _OutOfSteps
    return turns
