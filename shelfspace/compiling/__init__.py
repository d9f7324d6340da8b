"""Numba as the project uses it: cached on disk, announced once, and never on a run's clock."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numba
from numba.core import entrypoints, event
from numba.core.caching import NullCache

from shelfspace.clock import running_clock
from shelfspace.compiling.cache import Cache

_Function = TypeVar("_Function", bound=Callable[..., object])
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def compiled(function: _Function) -> _Function:
    """Compile `function` with Numba on its first call, and keep the machine code for later processes."""
    dispatcher = numba.njit(function, **_OPTIONS)
    if dispatcher is not function:  # As it is under NUMBA_DISABLE_JIT.
        with suppress(RuntimeError):
            dispatcher._cache = Cache(dispatcher.py_func)
    return dispatcher


class _StopTheClock(event.Listener):
    """Numba holds its compiler lock both to compile and to load from its cache."""

    def on_start(self, _: object) -> None:
        if clock := running_clock():
            clock.stop()

    def on_end(self, _: object) -> None:
        if clock := running_clock():
            clock.start()


class _Announce(event.Listener):
    announced = False

    def on_start(self, compilation: event.Event) -> None:
        dispatcher = compilation.data["dispatcher"]
        is_cached = not isinstance(getattr(dispatcher, "_cache", NullCache()), NullCache)
        if is_cached and not self.announced:
            self.announced = True
            logging.getLogger("shelfspace").warning("Compiling for this machine; later runs start at once.")

    def on_end(self, _: object) -> None:
        """Only the start is announced."""


entrypoints.init_all()  # Numba would search for its extensions at the first call, on the clock.
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
