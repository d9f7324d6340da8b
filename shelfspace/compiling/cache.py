"""Numba's cache on disk, made safe: whatever is wrong with it costs only a compilation.

Numba's own fails for good on a damaged file, fails on a full disk, ignores a cache that is read-only, and
keeps old machine code after an edit to a function that was called from another file.
"""

import logging
import pickle
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from inspect import getfile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

from shelfspace.compiling.kernel import Kernel
from shelfspace.errors import ShelfspaceError

_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
#: Seconds to wait for another process's compilation. It may have been suspended.
_PATIENCE = 40


class _ReadOnly(caching.InTreeCacheLocator):
    """The last resort, which is not tried for writing."""

    @classmethod
    def from_function(cls, function: FunctionType, file: str) -> "_ReadOnly | None":
        return cls(function, file) if Path(file).is_file() else None


class _Places(caching.CompileResultCacheImpl):
    _locator_classes = (*caching.CompileResultCacheImpl._locator_classes, _ReadOnly)


class Cache(caching.FunctionCache):
    """Raises RuntimeError for a function that has no file."""

    _impl_class = _Places

    def __init__(self, function: FunctionType) -> None:
        super().__init__(function)
        # Numba passes over its first choice if it cannot write there, though an image may have filled it.
        first = caching.UserProvidedCacheLocator if numba.config.CACHE_DIR else caching.InTreeCacheLocator
        folders = dict.fromkeys([self._cache_path, first(function, getfile(function)).get_cache_path()])
        name, stamp = self._impl.filename_base, self._impl.locator.get_source_stamp()
        self._files = [caching.IndexDataCacheFile(folder, name, stamp) for folder in folders]

    @cached_property
    def _ingredients(self) -> int:
        return zlib.crc32(repr([numba.__version__, *_ingredients(self._py_func, set())]).encode())

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until no other process compiles this function, where a file can be locked."""
        with ExitStack() as stack:
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):
                    lock = stack.enter_context(
                        Path(self._cache_path, f"{self._impl.filename_base}.lock").open("w")
                    )
                    until = time.monotonic() + _PATIENCE
                    while time.monotonic() < until:
                        with suppress(BlockingIOError):
                            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                            break
                        time.sleep(0.01)
            yield

    def code(self, signature: Any, context: Any) -> bytes | None:
        """What is kept for these types of arguments, if it is whole and up to date."""
        key = self._index_key(signature, context.codegen())
        for file in self._files:
            with suppress(Exception):
                # An index is written before its data, and by several processes at once: it may point wrong.
                label, code = file.load(key)
                if label == (key, self._ingredients, zlib.crc32(code)):
                    return code
        return None

    def _load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if code := self.code(signature, context):
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def _save_overload(self, signature: Any, result: Any) -> None:
        if not self._impl.check_cachable(result):
            return
        file, key = self._files[0], self._index_key(signature, result.codegen)
        code = file._dump(self._impl.reduce(result))
        entry = (key, self._ingredients, zlib.crc32(code)), code
        try:
            self._impl.locator.ensure_cache_path()
            try:
                file.save(key, entry)
            except Exception:  # The index may be damaged.
                file.flush()
                file.save(key, entry)
        except OSError:
            _say_not_kept()


def writable_folder() -> Path:
    """The folder under which new machine code is kept."""
    kept = Cache(writable_folder)  # type: ignore[arg-type]
    place, folder = kept._impl.locator, Path(kept.cache_path)
    if numba.config.CACHE_DIR and not isinstance(place, caching.UserProvidedCacheLocator):
        raise ShelfspaceError(f"NUMBA_CACHE_DIR is {numba.config.CACHE_DIR}, which cannot be written")
    if isinstance(place, _ReadOnly):
        raise ShelfspaceError("There is no place for compiled code: set NUMBA_CACHE_DIR to a writable folder")
    return folder.parents[2] if isinstance(place, caching.InTreeCacheLocator) else folder.parent


@cache
def _say_not_kept() -> None:
    logging.getLogger("shelfspace").warning(
        "The compiled code could not be kept. Set NUMBA_CACHE_DIR to a writable folder with room."
    )


def _ingredients(value: object, seen: set[object]) -> Iterator[object]:
    """What goes into a function's machine code: its own, its constants, and those of all that it calls."""
    if isinstance(value, Dispatcher | Kernel):
        value = value.py_func
    elif isinstance(value, _Intrinsic):
        value = value._defn
    if isinstance(value, FunctionType):
        if value not in seen and str(value.__module__).partition(".")[0] not in _LIBRARIES:
            seen.add(value)
            names = [name for code in _blocks(value.__code__) for name in code.co_names]
            used = [value.__globals__.get(name) for name in names]
            modules = [vars(module) for module in used if isinstance(module, ModuleType)]
            used += [own.get(name) for own in modules if own["__name__"] not in _LIBRARIES for name in names]
            for code in _blocks(value.__code__):
                yield code.co_code, code.co_names
                used += code.co_consts
            yield from _ingredients((value.__defaults__, *used), seen)
    elif isinstance(value, tuple):
        for part in value:
            yield from _ingredients(part, seen)
    elif isinstance(value, np.ndarray):
        yield value.shape, zlib.crc32(value.tobytes())
    elif isinstance(value, int | float | str | np.number | np.dtype):
        yield value
    elif isinstance(value, type):
        yield getattr(value, "_fields", value.__name__)


def _blocks(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _blocks(constant)
