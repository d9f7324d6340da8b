"""A worker's process, with a deadline."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from math import inf
from time import perf_counter
from typing import IO, cast

from shelfspace.running.tether import Tether

_PROGRAM = (
    "import sys; sys.path[:], sys.argv[1:] = sys.argv[1:], []; "
    "from shelfspace.running.tether import hold_on; hold_on(); "
    "from {} import serve; serve()"
)
# Runs are the unit of parallel work; a thread pool in each would make their times depend on each other.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Process:
    def __init__(self, module: str = "shelfspace.running.child") -> None:
        """It runs the `serve` of `module`."""
        command = [sys.executable, "-c", _PROGRAM.format(module), *map(str, sys.path)]
        self._tether = Tether(command, _ONE_THREAD | dict(os.environ))
        self.popen = self._tether.popen
        self.requests, self.answers = cast(IO[bytes], self.popen.stdin), cast(IO[bytes], self.popen.stdout)
        self.killed = False
        self._timer: threading.Timer | None = None
        self._timing = threading.RLock()
        self._deadline = self._due = inf

    def kill_in(self, seconds: float | None) -> None:
        """A timer is a thread, too dear to start for each of a chain's runs: one that is due sooner stays."""
        with self._timing:
            self._deadline = inf if seconds is None else perf_counter() + seconds
            if self._deadline < self._due:
                self._set_timer()

    def _set_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._due = None, self._deadline
        if self._due < inf:
            self._timer = threading.Timer(min(self._due - perf_counter(), threading.TIMEOUT_MAX), self._ring)
            self._timer.daemon = True
            self._timer.start()

    def _ring(self) -> None:
        with self._timing:
            if perf_counter() >= self._deadline:
                self.kill()
            else:
                self._set_timer()

    def kill(self) -> None:
        with self._timing:
            if not self.killed:
                self.killed = True
                self._tether.kill()

    def dismiss(self) -> None:
        """Let it exit by itself, if it is idle."""
        with suppress(OSError):
            self.requests.close()

    def end(self, patience: float = 0.0) -> str:
        """Kill it unless it exits within `patience` seconds, release everything, and say how it ended."""
        with self._timing:
            self._deadline = inf
            self._set_timer()
        try:
            if patience:
                self.dismiss()
                with suppress(subprocess.TimeoutExpired):
                    self.popen.wait(patience)
        finally:
            self.kill()
        code = self.popen.wait()
        self.dismiss()
        self.answers.close()
        self._tether.close()
        if code >= 0:
            return f"exited with code {code:#x}" if code > 255 else f"exited with code {code}"
        hint = ", as when memory runs out: lower --jobs" if code == -9 else ""
        return f"died of signal {-code} ({signal.strsignal(-code)}){hint}"
