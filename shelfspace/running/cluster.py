"""Batches on a Dask cluster. Each Dask thread drives a worker process of ours, so that limits still kill."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from shelfspace.errors import InputError
from shelfspace.running.batch import Batch
from shelfspace.running.outcome import Outcome
from shelfspace.running.worker import Worker

_CONNECT_SECONDS = 3
#: How long the cluster may be without a worker, at the start or after losing its last.
_WORKERLESS_SECONDS = 30
_BATCHES_IN_FLIGHT_PER_THREAD = 3
_this_thread = threading.local()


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
        self._last_seen = monotonic()

    @property
    def size(self) -> int:
        """The number of runs that can go on at once; at least 2, as workers may still be joining."""
        return max(self._threads(), 2)

    def run(self, batches: Iterator[Batch]) -> Iterator[tuple[int, Outcome]]:
        """Dask reruns a batch whose worker died, and each batch's outcomes are taken once, whole."""
        ended: SimpleQueue[Any] = SimpleQueue()
        flying: dict[Any, Batch] = {}
        window = self.size * _BATCHES_IN_FLIGHT_PER_THREAD
        while True:
            for batch in islice(batches, max(window - len(flying), 0)):
                future = self._client.submit(_run_batch, batch.pack(), pure=False)
                flying[future] = batch
                future.add_done_callback(ended.put)
            if not flying:
                return
            try:
                future = ended.get(timeout=2)
                outcomes = self._outcomes(future, flying[future])
            except Empty:
                window = self.size * _BATCHES_IN_FLIGHT_PER_THREAD
            except TimeoutError:  # Its worker died holding the answer, so Dask is computing it again.
                self._threads()
                ended.put(future)
            else:
                del flying[future]
                yield from outcomes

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
        self._client.close()


def _run_batch(packed: bytes) -> list[tuple[int, Outcome]]:
    worker = vars(_this_thread).setdefault("worker", Worker())
    return list(worker.run(Batch.unpack(packed)))
