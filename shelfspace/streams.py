"""Standard output is for results. What solvers, plugins and libraries print goes to standard error."""

import io
import os
import sys
from contextlib import AbstractContextManager, redirect_stdout, suppress
from functools import cache
from pathlib import Path
from types import FrameType
from typing import TextIO

#: These write on behalf of whoever called them.
_WRITERS = {"click", "polars", "rich", *sys.stdlib_module_names}
_CORE = f"{Path(__file__).parent}{os.sep}"


def printing_aside() -> AbstractContextManager[TextIO]:
    """Send what Python code prints to standard error."""
    return redirect_stdout(_aside())


def _aside() -> TextIO:
    with suppress(OSError):
        if sys.stderr and sys.stderr is sys.__stderr__:
            return _second_stderr()
    return sys.stderr


@cache
def _second_stderr() -> TextIO:
    """With a descriptor of its own: Pyomo captures descriptor 2 and copies it to `sys.stdout`, for ever."""
    return os.fdopen(os.dup(2), "w", buffering=1, encoding=sys.stderr.encoding, errors="backslashreplace")


def keep_every_character(*streams: TextIO | None) -> None:
    """What goes to a file or a program is UTF-8, whatever the locale."""
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def take_stdout() -> int:
    """Return a private descriptor of standard output, and leave C code and child processes standard error."""
    for descriptor, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:  # It was closed, and the next file to be opened would take its place.
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", closefd=False))
    sys.stdout.flush()
    private = os.dup(1)
    os.dup2(2, 1)
    return private


def reserve_stdout() -> None:
    """For the rest of this process, let only shelfspace's own code write to standard output."""
    if sys.stdout is sys.__stdout__:
        private = os.fdopen(take_stdout(), "wb")
        old = sys.stdout
        assert old is not None  # A closed one has just been replaced.
        sys.stdout = _Results(private, old.encoding, old.errors, line_buffering=private.isatty())
        _second_stderr()


class _Results(io.TextIOWrapper):
    """Plugins run at every stage of a command, even while a report is written, so each write is sorted."""

    def write(self, text: str) -> int:
        return super().write(text) if _is_ours(sys._getframe(1)) else _second_stderr().write(text)

    def fileno(self) -> int:
        return super().fileno() if _is_ours(sys._getframe(1)) else _second_stderr().fileno()


def _is_ours(frame: FrameType | None) -> bool:
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _WRITERS:
        frame = frame.f_back
    # By the file, as plugin files are imported under this package's name.
    return frame is not None and str(frame.f_globals.get("__file__")).startswith(_CORE)
