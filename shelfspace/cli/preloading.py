"""Loading the solvers' libraries while a large file is read, which leaves the interpreter idle."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_LARGE_FILE = 2_000_000


@contextmanager
def preloading(*paths: str | None) -> Iterator[None]:
    thread = threading.Thread(target=_preload)
    with suppress(OSError, ValueError):  # The reader says what is wrong with the path.
        if sum(Path(path).stat().st_size for path in paths if path) >= _LARGE_FILE:
            thread.start()
    try:
        yield
    finally:
        if thread.is_alive():
            thread.join()


def _preload() -> None:
    with suppress(Exception):  # A solver that needs a broken library will say so.
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()
