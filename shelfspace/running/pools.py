"""What a worker does for a solver that starts processes of its own."""

import sys
from contextlib import suppress
from copy import copy
from functools import reduce
from multiprocessing.process import BaseProcess
from multiprocessing.reduction import ForkingPickler
from types import FunctionType
from typing import Any

import cloudpickle

from shelfspace.clock import off_the_clock
from shelfspace.extending.plugin_file import PluginFile, loaded_files
from shelfspace.model.problem import Problem

_start = BaseProcess.start


def allow_for_pools(problem: Problem) -> None:
    """The clock cannot stop for a child's compiling, so `repair` is compiled before the first one starts."""

    def start(process: BaseProcess) -> None:
        BaseProcess.start = _start  # type: ignore[method-assign]
        with off_the_clock(), suppress(Exception):
            copy(problem).repair(problem.min_facings)
        _start(process)

    BaseProcess.start = start  # type: ignore[method-assign, assignment]
    ForkingPickler.reducer_override = _reduced  # type: ignore[method-assign]


def _reduced(_: object, value: object) -> Any:
    """What to send of a function or class that came to this worker without its file."""
    if not isinstance(value, type | FunctionType):
        return NotImplemented
    file = loaded_files.get(value.__module__)
    if file and not file.path.exists() and "<" not in value.__qualname__:
        return _member, (file, value.__qualname__)
    with suppress(KeyError, AttributeError):
        if _named(sys.modules[value.__module__], value.__qualname__) is value:
            return NotImplemented
    return cloudpickle.loads, (cloudpickle.dumps(value),)


def _member(file: PluginFile, name: str) -> object:
    return _named(file.load(), name)


def _named(module: object, name: str) -> object:
    return reduce(getattr, name.split("."), module)
