"""A program's first solve, which may be its last: lazy kernels run as plain Python while that is sooner done.

Loading Numba takes longer than a small problem does without it, and compiling takes far longer. So a kernel
gets an allowance of time, and its machine code is fetched once that is spent. If a large kernel must be
compiled, another process does that, while this one goes on and compiles the small ones.
"""

import math
import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from time import thread_time
from typing import TYPE_CHECKING, Any

from shelfspace.clock import off_the_clock, running_clock
from shelfspace.compiling.plain import STOPPED, run_plain
from shelfspace.compiling.roles import Lazy, first_try
from shelfspace.progress import tell

if TYPE_CHECKING:
    from subprocess import Popen


#: Seconds in plain Python: for all kernels that could be loaded; for a small one that would have to be
#: compiled; and for one that is being compiled aside.
_QUICK, _PATIENT, _MEANWHILE = 0.15, 0.5, 1.0
#: The size of a kernel that takes longer to compile than a process takes to start.
_LARGE = 12_000
#: Under a shorter time limit, in seconds, plain Python would take a share of it that matters.
_AMPLE = 2.0


class _Start:
    def __init__(self) -> None:
        #: Of each kernel that has run as plain Python: its seconds, and its last arguments.
        self._spent: defaultdict[Lazy, float] = defaultdict(float)
        self._arguments: dict[Lazy, tuple[Any, ...]] = {}
        self._hot: set[Lazy] = set()
        self._looked_for: set[Lazy] = set()
        self._aside: Lazy | None = None
        self._process: Popen[bytes] | None = None

    def tried(self, kernel: Lazy, arguments: tuple[Any, ...]) -> Any:
        """The result from plain Python, or `STOPPED` if it is time for the machine code."""
        if kernel in self._hot:
            return STOPPED
        limit = clock.limit if (clock := running_clock()) else math.inf
        if limit >= _AMPLE and not self._is_at_hand(kernel, arguments):
            began, self._arguments[kernel] = thread_time(), arguments
            result = run_plain(kernel, arguments, min(self._seconds_left(kernel, limit), _PATIENT))
            self._spent[kernel] += thread_time() - began
            if limit == math.inf and (result is STOPPED or sum(self._spent.values()) > 2 * _QUICK):
                self._start_aside()
            if result is not STOPPED:
                return result
        self._hot.add(kernel)
        if kernel is self._aside:
            self._await_aside(kernel)
        return STOPPED

    def _seconds_left(self, kernel: Lazy, limit: float) -> float:
        if limit < math.inf or _seems_kept(kernel):  # One loading of Numba serves them all.
            return _QUICK - sum(self._spent.values())
        if kernel.size < _LARGE:
            # A run that compiles anyway is less patient, so that the next one finds all that it needs.
            return _PATIENT / (2 if self._process else 1) - self._spent[kernel]
        has_ended = self._process is not None and self._process.poll() is not None
        return 0.0 if has_ended else _MEANWHILE - self._spent[kernel]

    def _is_at_hand(self, kernel: Lazy, arguments: tuple[Any, ...]) -> bool:
        if kernel in self._looked_for or "shelfspace.compiling.machine" not in sys.modules:
            return False
        from shelfspace.compiling.machine import is_at_hand

        self._looked_for.add(kernel)
        with off_the_clock():
            return is_at_hand(kernel.dispatcher, arguments)

    def _start_aside(self) -> None:
        if self._aside is None and (kernel := max(self._spent, key=lambda it: it.size)).size >= _LARGE:
            self._aside = kernel
            if not _seems_kept(kernel):
                with off_the_clock():
                    from shelfspace.compiling.aside import compile_aside

                    self._process = compile_aside(kernel, self._arguments[kernel])

    def _await_aside(self, kernel: Lazy) -> None:
        """Use the wait to compile the others that have taken a while."""
        if self._process is None:
            return
        with off_the_clock():
            from shelfspace.compiling.machine import compile_for

            for other, seconds in self._spent.items():
                if other is not kernel and seconds > _QUICK / 5:
                    compile_for(other.dispatcher, self._arguments[other])
                    self._hot.add(other)
            self._process.wait()

    def end(self, *, waits: bool) -> None:
        """Waiting for the compilation spares every later run the same."""
        if self._process:
            try:
                if waits:
                    self._process.wait()
            finally:
                self._process.kill()
                self._process.wait()
                tell("")


@cache
def _seems_kept(kernel: Lazy) -> bool:
    """A guess that needs no Numba. A wrong one costs only time."""
    file = Path(kernel.py_func.__code__.co_filename)
    name = f"{file.stem}.{kernel.py_func.__qualname__}-*.nbi"
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(folder).glob(f"{file.parent.name}_*/{name}"))
    return any(file.with_name("__pycache__").glob(name))


_starts = [_Start()]


@contextmanager
def quick_start() -> Iterator[None]:
    """Only the first use in a process has any effect, and only in its own thread."""
    try:
        start = _starts.pop()
    except IndexError:
        start = None
    if start is None:
        yield
        return
    token, is_done = first_try.set(start.tried), False
    try:
        yield
        is_done = True
    finally:
        first_try.reset(token)
        start.end(waits=is_done)
