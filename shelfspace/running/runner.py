"""Where jobs run: in this process, in worker processes, or on a cluster."""

import atexit
import os
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Self, TypeVar

from shelfspace.compiling.roles import first_try
from shelfspace.errors import InputError
from shelfspace.extending.registry import Registry
from shelfspace.model.chain import Chain, product_count
from shelfspace.model.problem import Problem
from shelfspace.running.attempt import attempt
from shelfspace.running.batch import Batch, batches
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.stacking import attempt_stack, is_stackable
from shelfspace.running.worker import Worker

if TYPE_CHECKING:
    from shelfspace.running.cluster import Cluster

_Item = TypeVar("_Item")
#: Up to this many jobs are not worth the second that a worker takes to start.
_FEW_JOBS = 12
#: The same for what stacks leave unsettled, which takes milliseconds unless there is substitution.
_FEW_LEFTOVERS = 500
_STACKED_PRODUCTS = 10_000
#: Idle workers that ran only our own solvers, kept for the next call.
_spare_workers: list[Worker] = []


class Runner:
    """A context in which `run` can be called many times on the same workers. None outlives the program."""

    def __init__(
        self,
        registry: Registry,
        jobs: int | None = None,
        cluster: str | None = None,
        on_finish: Callable[[Problem, Outcome], None] | None = None,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"--jobs must be at least 1, not {jobs}")
        self._registry, self._on_finish = registry, on_finish
        self._size = jobs or _cores()
        self._workers: list[Worker] = []
        self._runs: list[Generator[tuple[int, Outcome], None, None]] = []
        self._cluster: Cluster | None = None
        if cluster is not None:
            from shelfspace.running import cluster as dask

            self._cluster = dask.Cluster(cluster)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._runs:
            self._runs.pop().close()  # One that was left half-read still has busy workers.
        if self._cluster:
            self._cluster.close()
        if self._workers and self._workers[-1].is_pristine and not _spare_workers:
            _spare_workers.append(self._workers.pop())
        for worker in self._workers:
            worker.dismiss()
        while self._workers:
            self._workers.pop().close()

    def run(self, problems: Sequence[Problem], jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Yield each job's index and outcome once, as it ends, and tell `on_finish`."""
        for number, outcome in self._outcomes(problems, jobs):
            if self._on_finish:
                self._on_finish(problems[jobs[number].problem], outcome)
            yield number, outcome

    def _outcomes(self, problems: Sequence[Problem], jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        if not jobs:
            return iter(())
        if self._cluster:
            return self._cluster.run(batches(problems, jobs, self._registry.files, self._cluster.size))
        if jobs[0].spec.is_bundled and is_stackable(problems, jobs):
            return self._stacked(problems, jobs)
        return self._one_by_one(problems, jobs, _FEW_LEFTOVERS if _are_quick(problems, jobs) else _FEW_JOBS)

    def _stacked(self, problems: Sequence[Problem], jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Threads will do here, as a stack's time goes to NumPy and compiled code, which let others run."""
        each = -(-product_count(problems) // (_STACKED_PRODUCTS * self._size))  # As many for every thread.
        size = -(-len(problems) // (each * self._size))
        firsts, unsettled = range(0, len(jobs), size), []
        threads = ThreadPoolExecutor(self._size)
        try:
            stacks = threads.map(lambda first: attempt_stack(problems[first : first + size], jobs[0]), firsts)
            for first, settled in zip(firsts, stacks, strict=True):
                for number in range(first, min(first + size, len(jobs))):
                    if outcome := settled.get(number - first):
                        yield number, outcome
                    else:
                        unsettled.append(number)
        finally:
            threads.shutdown(cancel_futures=True)
        few = _FEW_JOBS if isinstance(problems, Chain) and problems.substitution else _FEW_LEFTOVERS
        for at, outcome in self._one_by_one(problems, [jobs[number] for number in unsettled], few):
            yield unsettled[at], outcome

    def _one_by_one(
        self, problems: Sequence[Problem], jobs: Sequence[Job], few: int = _FEW_JOBS
    ) -> Iterator[tuple[int, Outcome]]:
        bundled = all(job.spec.is_bundled for job in jobs)
        needs_killing = not bundled or any(job.time_limit is not None for job in jobs)
        if not needs_killing and (self._size == 1 or len(jobs) <= few):
            return ((number, attempt(problems[job.problem], job)) for number, job in enumerate(jobs))
        size = min(self._size, len(jobs))
        while len(self._workers) < size:
            self._workers.append(_spare_worker())
        todo = batches(problems, jobs, self._registry.files, size)
        if first_try.get() and _are_quick(problems, jobs):
            todo = (replace(batch, starts_quickly=True) for batch in todo)
        self._runs.append(self._in_workers(todo, len(jobs)))
        return self._runs[-1]

    def _in_workers(self, todo: Iterator[Batch], count: int) -> Generator[tuple[int, Outcome], None, None]:
        ended: SimpleQueue[tuple[int, Outcome] | BaseException] = SimpleQueue()
        turn, stop = threading.Lock(), threading.Event()

        def feed(worker: Worker) -> None:
            try:
                while not stop.is_set():
                    with turn:
                        batch = next(todo, None)
                    if batch is None:
                        return
                    for result in worker.run(batch):
                        ended.put(result)
            except BaseException as error:
                ended.put(error)

        threads = {
            worker: threading.Thread(target=feed, args=[worker], daemon=True) for worker in self._workers
        }
        for thread in threads.values():
            thread.start()
        try:
            while count:
                if isinstance(result := _next(ended), BaseException):
                    raise result
                count -= 1
                yield result
        finally:
            stop.set()
            for worker, thread in threads.items():
                while count and thread.is_alive():
                    worker.abandon()
                    thread.join(0.05)
                thread.join()
                if count and worker in self._workers:
                    self._workers.remove(worker)
                    worker.close()


def _are_quick(problems: Sequence[Problem], jobs: Sequence[Job]) -> bool:
    """Whether they are a short chain of small shelves, which our exact solver proves in milliseconds each."""
    return (
        isinstance(problems, Chain)
        and jobs[0].spec.is_bundled
        and not problems.substitution
        and is_stackable(problems, jobs, many=1)
        and product_count(problems) <= _STACKED_PRODUCTS
    )


def _next(queue: SimpleQueue[_Item]) -> _Item:
    """Wait in slices: Polars installs a signal handler under which Ctrl-C does not end a wait."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.1)


def _spare_worker() -> Worker:
    try:
        return _spare_workers.pop()
    except IndexError:
        return Worker()


@atexit.register
def _close_spare_workers() -> None:
    while _spare_workers:
        _spare_workers.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_spare_workers.clear)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
