"""Batches on a Dask cluster, from the side that asks for them."""

import logging
import pickle
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import chain, islice
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from shelfspace.errors import InputError
from shelfspace.running.batch import Batch
from shelfspace.running.cluster_task import TOPIC, run_batch
from shelfspace.running.outcome import Outcome

_CONNECT_SECONDS = 3
#: How long the cluster may be without a worker, at the start or after losing its last.
_WORKERLESS_SECONDS = 30
_BATCHES_IN_FLIGHT_PER_THREAD = 3
_CHECK_SECONDS = 2


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--cluster needs Dask: install shelfspace with its "cluster" extra') from None
        self._address = address
        if not address.strip():  # Dask would fall back on its configuration.
            raise InputError("--cluster needs the scheduler's address, such as tcp://127.0.0.1:8786")
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Its failures reach us as exceptions.
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"--cluster {address}: no Dask scheduler answers there ({error}). "
                "Start one with `dask scheduler`, and give the address that it prints"
            ) from None
        self._last_seen, self._session = monotonic(), uuid4().hex
        #: For each call of `run`: pickled outcomes as they arrive, and futures as they end.
        self._news: dict[str, SimpleQueue[Any]] = {}
        self._client.subscribe_topic(TOPIC, self._hear)

    @property
    def size(self) -> int:
        """The number of runs that can go on at once; at least 2, as workers may still be joining."""
        return max(self._threads(), 2)

    def run(self, batches: Iterator[Batch]) -> Iterator[tuple[int, Outcome]]:
        """Each outcome once, as its run ends, though Dask reruns a batch whose worker died."""
        token, seen = uuid4().hex, set()
        news: SimpleQueue[Any] = SimpleQueue()
        self._news[token] = news
        flying: dict[Any, Batch] = {}
        window, checked = self.size * _BATCHES_IN_FLIGHT_PER_THREAD, monotonic()
        while True:
            for batch in islice(batches, max(window - len(flying), 0)):
                future = self._client.submit(run_batch, batch.pack(), self._session, token, pure=False)
                flying[future] = batch
                future.add_done_callback(news.put)
            if not flying:
                del self._news[token]
                return
            try:
                item = news.get(timeout=0.1)  # Under Polars' signal handler, Ctrl-C does not end a wait.
                outcomes = (
                    pickle.loads(item) if isinstance(item, bytes) else self._outcomes(item, flying[item])
                )
            except Empty:
                if monotonic() - checked > _CHECK_SECONDS:
                    window, checked = self.size * _BATCHES_IN_FLIGHT_PER_THREAD, monotonic()
                continue
            except TimeoutError:  # Its worker died holding the answer, so Dask is computing it again.
                self._threads()
                news.put(item)
                continue
            if (ended := flying.pop(item, None)) and len(outcomes) < len(ended.jobs):
                batches = chain([ended.after(len(outcomes))], batches)  # Dask cancelled it, then resumed it.
            for number, outcome in outcomes:
                if number not in seen:
                    seen.add(number)
                    yield number, outcome

    def _hear(self, event: tuple[float, tuple[str, bytes]]) -> None:
        _, (token, outcomes) = event
        if news := self._news.get(token):
            news.put(outcomes)

    def _outcomes(self, future: Any, batch: Batch) -> list[tuple[int, Outcome]]:
        try:
            return future.result(timeout=10)
        except TimeoutError:
            raise
        except (CancelledError, OSError) as error:
            raise self._lost() from error
        except Exception as error:
            message = f"the cluster could not run it: {type(error).__name__}: {error}"
            return [
                (number, job.failed("error", message))
                for number, job in zip(batch.numbers, batch.jobs, strict=True)
            ]

    def _threads(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, AttributeError, RuntimeError) as error:
            raise self._lost() from error
        if threads:
            self._last_seen = monotonic()
        elif monotonic() - self._last_seen > _WORKERLESS_SECONDS:
            raise InputError(
                f"--cluster {self._address}: the scheduler has had no worker for {_WORKERLESS_SECONDS} s. "
                f"Start one with `dask worker {self._address}`"
            )
        return threads

    def _lost(self) -> InputError:
        return InputError(f"--cluster {self._address}: the connection to the scheduler was lost")

    def close(self) -> None:
        """The scheduler then cancels what is left, and each task stops its run."""
        self._client.close()
