"""Running a kernel as plain Python, for no more than so long."""

import builtins
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from time import thread_time
from types import FunctionType
from typing import Any

import numpy as np

from shelfspace.compiling.kernel import Kernel

#: The fewest seconds that it takes to copy a number, and to make a turn of a loop.
_COPY, _TURN = 1e-9, 1e-7
#: The time is read after so many turns and calls.
_UNWATCHED = 300
#: What a run that was stopped gives.
STOPPED = object()
_deadline, _turns = 0.0, 0


class _OutOfTime(Exception):
    pass


def run_plain(kernel: Kernel, arguments: tuple[Any, ...], seconds: float) -> Any:
    """The result, or `STOPPED` with the arguments as they were. Only one thread may be in here.

    It is stopped at a `range` or at the call of a part, once this thread has worked for `seconds`.
    """
    global _deadline
    arrays = [array for array in _arrays(arguments) if array.flags.writeable]
    if _COPY * sum(array.size for array in arrays) >= seconds:
        return STOPPED
    _deadline, copies = thread_time() + seconds, [array.copy() for array in arrays]
    # Python also raises where machine code goes on, as on dividing by zero.
    with suppress(_OutOfTime, ArithmeticError, ValueError), np.errstate(all="ignore"):
        return _as_from_numba(_watched(kernel)(*arguments))
    for array, copy in zip(arrays, copies, strict=True):
        array[...] = copy
    return STOPPED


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
def _watched(kernel: Kernel) -> Callable[..., Any]:
    function, parts = kernel.py_func, {name: _watched(part) for name, part in kernel.parts.items()}
    names = function.__globals__ | parts | {"range": _range}
    twin = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)

    def call(*arguments: Any) -> Any:
        _before(0)
        return twin(*arguments)

    return call


def _range(*ends: int) -> builtins.range:
    _before(len(turns := range(*ends)))
    return turns


def _before(turns: int) -> None:
    global _turns
    _turns += turns + 1
    if _turns > _UNWATCHED:
        _turns = 0
        if thread_time() + _TURN * turns > _deadline:
            raise _OutOfTime
