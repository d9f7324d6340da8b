"""Numba's dispatchers, with our cache, a notice of each compilation, and the run's clock stopped for it."""

import logging
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, partial
from typing import Any

import numba
from numba.core import entrypoints, event
from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock

from shelfspace.clock import running_clock
from shelfspace.compiling.cache import Cache
from shelfspace.compiling.pipeline import Pipeline

_log = logging.getLogger("shelfspace")


def dispatcher_of(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(function, nogil=True, error_model="numpy", pipeline_class=Pipeline, **options)
    if dispatcher is not function:  # As it is under NUMBA_DISABLE_JIT.
        with suppress(RuntimeError):
            dispatcher._cache = Cache(dispatcher.py_func)
            dispatcher.compile = partial(_compile_once, dispatcher)
    return dispatcher


def _compile_once(dispatcher: Any, signature: Any) -> Any:
    """Of the processes that want it at the same time, one compiles it and the others load it."""
    kept = dispatcher._cache
    with global_compiler_lock, nullcontext() if kept.code(signature, dispatcher.targetctx) else kept.turn():
        return type(dispatcher).compile(dispatcher, signature)


class _StopTheClock(event.Listener):
    """Numba holds its compiler lock both to compile and to load from its cache."""

    def on_start(self, _: object) -> None:
        if clock := running_clock():
            clock.stop()

    def on_end(self, _: object) -> None:
        if clock := running_clock():
            clock.start()


class _Announce(event.Listener):
    def on_start(self, compilation: event.Event) -> None:
        dispatcher = compilation.data["dispatcher"]
        if not isinstance(getattr(dispatcher, "_cache", NullCache()), NullCache):
            _explain()
            _log.warning(
                "Compiling %s.%s ...", dispatcher.py_func.__module__, dispatcher.py_func.__qualname__
            )

    def on_end(self, _: object) -> None:
        """Only the start is announced."""


@cache
def _explain() -> None:
    _log.warning("Compiling for this machine; later runs start at once.")


entrypoints.init_all()  # Numba would search for its extensions at the first call, on the clock.
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
