"""A process that runs solvers, and is killed when one overruns.

Process pools that can kill a task start its clock when it is sent and lose what it had found. Here the
clock stops for imports and compilation, and each reported plan reaches the parent at once.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from shelfspace.extending.blame import describe
from shelfspace.extending.trace import Report, append_thinned
from shelfspace.running.attempt import salvage
from shelfspace.running.batch import Batch
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.process import Process

#: Seconds that a solver may overrun its limit.
GRACE = 1.0
#: Seconds that a run with a time limit may spend off the clock at a stretch.
PATIENCE = 300.0
#: Seconds that an idle worker gets to close a plugin's files and run its exit handlers.
_FAREWELL = 2.0


class Worker:
    """One thread runs batches on it; any thread may `abandon` it."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self.is_abandoned = False
        #: Whether it has run only our own solvers.
        self.is_pristine = True

    def run(self, batch: Batch) -> Iterator[tuple[int, Outcome]]:
        """Yield each job's number and outcome, whatever its solver does."""
        while batch.jobs and not self.is_abandoned:
            done = 0
            try:
                for outcome in self._outcomes(batch):
                    yield batch.numbers[done], outcome
                    done += 1
            except BaseException:
                self.abandon()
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
        process = self._process = self._process or Process()
        self.is_pristine &= all(job.spec.is_bundled for job in batch.jobs)
        if self.is_abandoned:
            process.kill()
        with suppress(OSError):  # If it has died, reading tells how.
            pickle.dump((_folder(), sys.path, packed), process.requests)
            process.requests.flush()
        for job in batch.jobs:
            outcome, goes_on = self._await(process, batch, job)
            yield outcome
            if not goes_on:
                return

    def _await(self, process: Process, batch: Batch, job: Job) -> tuple[Outcome, bool]:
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
        self.is_abandoned = True
        if process := self._process:
            process.kill()

    def dismiss(self) -> None:
        """Begin to close, so that many workers can exit at once."""
        if self._process:
            self._process.dismiss()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.end(0.0 if self.is_pristine else _FAREWELL)


def _folder() -> str:
    try:
        return str(Path.cwd())
    except OSError:  # It was deleted.
        return "."


def _unsent(job: Job, cause: str) -> Outcome:
    return job.failed("error", f"could not be sent to a worker process: {cause}")
