"""A process that does the library's work, so that any of it can be cancelled and a crash loses nothing."""

import logging
import os
import pickle
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from shelfspace import progress
from shelfspace.errors import InputError, ShelfspaceError
from shelfspace.extending.blame import describe
from shelfspace.running.process import Process

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


class Cancelled(ShelfspaceError):
    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing has changed.")


class Progress(NamedTuple):
    doing: str
    done: int = 0
    #: 0 where the work cannot be counted.
    total: int = 0


class BackRoom:
    """One thread at a time may `ask`; any may `cancel`. Its jobs run in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.progress: Progress | None = None
        self._folder, self._process, self._is_shut = folder, Process(__name__), False

    def ask(
        self,
        doing: str,
        job: Callable[_Arguments, _Answer],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Answer:
        if self._process.killed or self._process.popen.poll() is not None:
            self._renew()
        process, self.progress = self._process, Progress(doing)
        try:
            pickle.dump((self._folder, job, args, kwargs), process.requests)
            process.requests.flush()
            while (message := pickle.load(process.answers))[0] == "progress":
                self.progress = message[1] or Progress(doing)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            was_cancelled, ending = process.killed, self._renew()
            raise (
                Cancelled if was_cancelled else InputError(f"{doing} failed: its process {ending}.")
            ) from None
        finally:
            self.progress = None
        if message[0] == "refused":
            raise InputError(message[1])
        return message[1]

    def _renew(self) -> str:
        if self._is_shut:
            raise Cancelled
        ending, self._process = self._process.end(), Process(__name__)
        return ending

    def cancel(self) -> None:
        if self.progress:
            self._process.kill()

    def shut(self) -> None:
        self._is_shut = True
        self._process.kill()

    def close(self) -> None:
        self.shut()
        self._process.end()


def serve() -> None:
    """The process's program."""
    from shelfspace.running.child import private_pipes

    requests, answers = private_pipes()
    turn = threading.Lock()

    def send(kind: str, content: object) -> None:
        with turn:
            answers.write(pickle.dumps((kind, content)))
            answers.flush()

    progress.listeners.append(lambda *step: send("progress", Progress(*step) if step[0] else None))
    logging.getLogger("shelfspace").addHandler(logging.NullHandler())
    with suppress(Exception):  # The first job will say what is wrong.
        import shelfspace.web.jobs.viewing  # noqa: F401
    while requests.peek(1):
        folder, job, args, kwargs = pickle.load(requests)
        try:
            os.chdir(folder)
            send("done", job(*args, **kwargs))
        except ShelfspaceError as error:
            send("refused", str(error))
        except Exception as error:
            traceback.print_exc()
            send("refused", f"Something went wrong in shelfspace: {describe(error)}")
