"""The program of a worker process: it reads batches from standard input and answers on standard output."""

import gc
import os
import pickle
import signal
import sys
from functools import partial

from shelfspace.extending.blame import describe
from shelfspace.running.attempt import attempt
from shelfspace.running.batch import Batch
from shelfspace.running.stacking import attempt_stack


def serve(lifeline: int) -> None:
    gc.set_threshold(
        50_000, 20, 20
    )  # At the default, collections slow the imports and fall into runs' times.
    if sys.platform == "linux":
        _die_with_parent(lifeline)
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A solver that reads gets nothing, and what it prints, from Python or from C, joins the warnings.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    def send(kind: str, content: object) -> None:
        answers.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
        answers.flush()

    while requests.peek(1):
        folder, path, packed = pickle.load(requests)
        os.chdir(folder)
        sys.path[:] = path
        try:
            batch = Batch.unpack(packed)
        except (Exception, SystemExit) as error:
            send("unloadable", describe(error))
            continue
        settled = attempt_stack(batch.problems, batch.jobs[0]) if batch.stacked else {}
        for job in batch.jobs:
            listeners = () if job.time_limit is None else (partial(send, "clock"), partial(send, "report"))
            send("done", settled.get(job.problem) or attempt(batch.problems[job.problem], job, *listeners))


def _die_with_parent(lifeline: int) -> None:
    """Have the kernel kill our process group when the parent's end of the pipe closes, even by kill -9.

    Unlike a watching thread, this works while a solver spins in compiled code.
    """
    import fcntl

    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    try:
        os.read(lifeline, 1)
    except BlockingIOError:
        return
    sys.exit()  # The parent was gone already.
