"""A process that runs solvers, and is killed when one overruns.

Process pools that can kill a task start its clock when it is sent and lose what it had found. Here the
clock stops for imports and compilation, and each reported plan reaches the parent at once.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from math import inf
from pathlib import Path
from time import perf_counter
from typing import IO, cast

from shelfspace.extending.blame import describe
from shelfspace.extending.trace import Report, append_thinned
from shelfspace.running.attempt import salvage
from shelfspace.running.batch import Batch
from shelfspace.running.outcome import Job, Outcome

#: Seconds that a solver may overrun its limit.
GRACE = 1.0
#: Seconds that a run with a time limit may spend off the clock at a stretch.
PATIENCE = 300.0
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from shelfspace.running.child import serve; serve(int(sys.argv[1]))"
)
# Runs are the unit of parallel work; a thread pool in each would make their times depend on each other.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Process:
    def __init__(self) -> None:
        lifeline, self._lifeline = os.pipe()
        self.popen = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, str(lifeline), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ),
            pass_fds=[lifeline] if sys.platform == "linux" else [],
            start_new_session=True,  # Ctrl-C reaches only the parent, and a kill takes its children too.
        )
        os.close(lifeline)
        self.requests, self.answers = cast(IO[bytes], self.popen.stdin), cast(IO[bytes], self.popen.stdout)
        self.killed = False
        self._timer: threading.Timer | None = None
        self._timing = threading.Lock()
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
        self.killed = True
        if self.popen.returncode is None:
            with suppress(OSError):
                if hasattr(os, "killpg"):
                    os.killpg(self.popen.pid, signal.SIGKILL)
                self.popen.kill()

    def end(self) -> str:
        """Release everything, and say how the process ended."""
        with self._timing:
            self._deadline = inf
            self._set_timer()
        self.kill()
        code = self.popen.wait()
        for pipe in (self.requests, self.answers):
            with suppress(OSError):
                pipe.close()
        os.close(self._lifeline)
        return (
            f"died of signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        )


class Worker:
    """One thread runs batches on it; any thread may `abandon` it."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._abandoned = False

    def run(self, batch: Batch) -> Iterator[tuple[int, Outcome]]:
        """Yield each job's number and outcome, whatever its solver does."""
        while batch.jobs and not self._abandoned:
            done = 0
            try:
                for outcome in self._outcomes(batch):
                    yield batch.numbers[done], outcome
                    done += 1
            except BaseException:
                self.close()
                raise
            batch = batch.after(done)

    def _outcomes(self, batch: Batch) -> Iterator[Outcome]:
        """Outcomes in order, until the batch or the process ends."""
        try:
            packed = batch.pack()
        except Exception as error:
            yield _unsent(batch.jobs[0], describe(error))
            return
        if self._process and self._process.popen.poll() is not None:
            self.close()
        process = self._process = self._process or _Process()
        with suppress(OSError):  # If it has died, reading tells how.
            pickle.dump((Path.cwd(), sys.path, packed), process.requests)
            process.requests.flush()
        for job in batch.jobs:
            outcome, goes_on = self._await(process, batch, job)
            yield outcome
            if not goes_on:
                return

    def _await(self, process: _Process, batch: Batch, job: Job) -> tuple[Outcome, bool]:
        reports: list[Report] = []
        started = perf_counter()
        process.kill_in(None if job.time_limit is None else PATIENCE)
        while True:
            try:
                kind, content = pickle.load(process.answers)
            except (EOFError, pickle.UnpicklingError):
                break
            if kind == "report":
                append_thinned(reports, content)
            elif kind == "clock":
                process.kill_in(PATIENCE if content is None else max(content + GRACE, 0))
                if content is not None:
                    started = perf_counter() + content - (job.time_limit or 0)
            else:
                process.kill_in(None)
                if kind == "unloadable":
                    return _unsent(job, content), False
                if overran := process.killed:  # It answered at the last moment; the next job is not to blame.
                    self.close()
                return content, not overran
        seconds, overran, self._process = perf_counter() - started, process.killed, None
        ending = process.end()
        if overran and job.time_limit is not None:
            return salvage(batch.problems[job.problem], job, reports, seconds), False
        return job.failed("crash", f"the solver's process {ending}", seconds), False

    def abandon(self) -> None:
        self._abandoned = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.end()


def _unsent(job: Job, cause: str) -> Outcome:
    return job.failed("error", f"could not be sent to a worker process: {cause}")
