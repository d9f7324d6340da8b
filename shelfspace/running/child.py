"""The program of a worker process: it reads batches from standard input and answers on standard output."""

import ctypes
import gc
import io
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache, partial

from shelfspace.compiling.starting import quick_start
from shelfspace.extending.blame import describe
from shelfspace.running.attempt import attempt
from shelfspace.running.batch import Batch
from shelfspace.running.module_state import ModuleState
from shelfspace.running.pools import allow_for_pools
from shelfspace.running.stacking import attempt_stack
from shelfspace.streams import keep_every_character, take_stdout


def serve() -> None:
    # At the default, collections slow the imports and fall into runs' times.
    gc.set_threshold(50_000, 20, 20)
    requests, answers = private_pipes()

    def send(kind: str, content: object) -> None:
        answers.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
        answers.flush()

    listeners = partial(send, "clock"), partial(send, "report")
    had_guests = False
    while requests.peek(1):
        folder, sys.path[:], packed = pickle.load(requests)
        try:
            with _as_a_new_script(folder):
                batch = Batch.unpack(packed)
        except (Exception, SystemExit) as error:
            send("unloadable", describe(error))
            continue
        if not all(job.spec.is_bundled for job in batch.jobs):
            had_guests = True
            allow_for_pools(batch.problems[0])
        settled = attempt_stack(batch.problems, batch.jobs[0]) if batch.stacked else {}
        with quick_start() if batch.starts_quickly else nullcontext():
            for job in batch.jobs:
                if not (outcome := settled.get(job.problem)):
                    watch, forward = listeners if job.time_limit else (None, None)
                    with _as_a_new_script(folder), ModuleState(job, batch.files) as state:
                        outcome = attempt(batch.problems[job.problem], job, watch, forward, state.note)
                send("done", outcome)
    if not had_guests:  # It ends sooner so, but a plugin's open files would not be closed.
        gc.freeze()


def private_pipes() -> tuple[io.BufferedReader, io.BufferedWriter]:
    """A solver that reads gets nothing, and what it prints, from Python or from C, joins the warnings."""
    answers, requests, nothing = take_stdout(), os.dup(0), os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    if hasattr(os, "register_at_fork"):  # A solver's child that kept the pipes open would hide a crash.
        for pipe in (requests, answers):
            os.register_at_fork(after_in_child=partial(os.dup2, nothing, pipe, inheritable=False))
    return os.fdopen(requests, "rb"), os.fdopen(answers, "wb")


@contextmanager
def _as_a_new_script(folder: str) -> Iterator[None]:
    """Undo what the last run did to the folder and the streams, and show what this one prints."""
    with suppress(OSError):
        os.chdir(folder)
    sys.stdout, sys.stderr = _stream(1), _stream(2)
    try:
        yield
    finally:
        for stream in (sys.stdout, sys.stderr, _stream(1), _stream(2)):
            with suppress(Exception):
                stream.flush()
        with suppress(OSError, AttributeError):
            _c_library().fflush(None)


_streams: dict[int, io.TextIOWrapper] = {}


def _stream(descriptor: int) -> io.TextIOWrapper:
    if descriptor not in _streams or _streams[descriptor].closed:
        _streams[descriptor] = open(descriptor, "w", buffering=1, closefd=False)  # noqa: SIM115
        keep_every_character(_streams[descriptor])
    return _streams[descriptor]


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
