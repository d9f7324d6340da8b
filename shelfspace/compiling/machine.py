"""Numba's dispatchers, with our cache, a notice of each compilation, and the run's clock stopped for it."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import numba
from numba.core import entrypoints, event
from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock

from shelfspace.clock import running_clock
from shelfspace.compiling.cache import Cache
from shelfspace.compiling.notice import announce
from shelfspace.compiling.pipeline import Pipeline
from shelfspace.progress import tell


def dispatcher_of(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(function, nogil=True, error_model="numpy", pipeline_class=Pipeline, **options)
    if dispatcher is not function:  # As it is under NUMBA_DISABLE_JIT.
        with suppress(RuntimeError):
            dispatcher._cache = Cache(dispatcher.py_func)
            dispatcher.compile = partial(_compile_once, dispatcher)
    return dispatcher


def is_at_hand(dispatcher: Any, arguments: tuple[Any, ...]) -> bool:
    """Whether a call with these arguments would compile nothing."""
    if not isinstance(getattr(dispatcher, "_cache", None), Cache):
        return False
    signature = tuple(map(numba.typeof, arguments))
    return signature in dispatcher.overloads or bool(dispatcher._cache.code(signature, dispatcher.targetctx))


def compile_for(dispatcher: Any, arguments: tuple[Any, ...]) -> None:
    dispatcher.compile(tuple(map(numba.typeof, arguments)))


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
    depth = 0

    def on_start(self, compilation: event.Event) -> None:
        dispatcher = compilation.data["dispatcher"]
        self.depth += 1
        if not isinstance(getattr(dispatcher, "_cache", NullCache()), NullCache):
            announce(dispatcher.py_func)

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if not self.depth:
            tell("")


entrypoints.init_all()  # Numba would search for its extensions at the first call, on the clock.
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
