"""No import is on a run's clock, wherever the solver makes it: only a worker's first run would pay."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import _bootstrap, import_module
from types import ModuleType

from shelfspace.clock import off_the_clock

# Python has no hook for the end of an import. Every import of a new module goes through this function.
_MACHINERY = vars(_bootstrap)
_find_and_load = _MACHINERY["_find_and_load"]
_lock = threading.Lock()
_runs = 0


@contextmanager
def imports_off_the_clock() -> Iterator[None]:
    if "numba" in sys.modules:
        _watch_numba()
    _count(+1)
    try:
        yield
    finally:
        _count(-1)


def _count(change: int) -> None:
    global _runs
    with _lock:
        _runs += change
        _MACHINERY["_find_and_load"] = _load_off_the_clock if _runs else _find_and_load


def _load_off_the_clock(name: str, importer: object) -> ModuleType:
    if name in sys.modules:
        return _find_and_load(name, importer)
    with off_the_clock():
        module = _find_and_load(name, importer)
        if name == "numba":
            _watch_numba()
        return module


def _watch_numba() -> None:
    """Keep compilation off the clock also for a solver that uses Numba directly."""
    if "shelfspace.compiling.machine" not in sys.modules:
        import_module("shelfspace.compiling.machine")
