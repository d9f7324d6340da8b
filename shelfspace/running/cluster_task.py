"""A batch as a Dask task. Each Dask thread drives a worker process of ours, so that limits still kill."""

import pickle
import threading

from shelfspace.running.batch import Batch
from shelfspace.running.outcome import Outcome
from shelfspace.running.worker import Worker

#: One for all users, as a scheduler keeps the last events of each topic for good.
TOPIC = "shelfspace"
_PULSE_SECONDS = 0.05
_this_thread = threading.local()


def run_batch(packed: bytes, session: str, token: str) -> list[tuple[int, Outcome]]:
    """Return the outcomes, having sent them ahead as they came. It stops when nobody waits for them."""
    from distributed import get_worker

    host, worker, ended = get_worker(), _worker(session), threading.Event()
    task = host.state.tasks[host.get_current_task()]
    outcomes: list[tuple[int, Outcome]] = []

    def watch() -> None:
        sent = 0
        while not ended.wait(_PULSE_SECONDS):
            if fresh := outcomes[sent:]:
                host.log_event(TOPIC, (token, pickle.dumps(fresh)))
                sent += len(fresh)
            if task.state == "cancelled":
                worker.abandon()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        for outcome in worker.run(Batch.unpack(packed)):
            if not worker.is_abandoned:  # Or it is the crash that we caused.
                outcomes.append(outcome)
    finally:
        ended.set()
        watcher.join()
    return outcomes


def _worker(session: str) -> Worker:
    """This thread's worker. One that has loaded a user's plugins serves no later command."""
    worker: Worker | None = getattr(_this_thread, "worker", None)
    if worker and (worker.is_abandoned or not (worker.is_pristine or _this_thread.session == session)):
        worker.close()
        worker = None
    _this_thread.worker, _this_thread.session = worker or Worker(), session
    return _this_thread.worker
