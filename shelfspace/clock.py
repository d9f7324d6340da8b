"""The clock of a run, which stands still during imports and compilation."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

_this_thread = threading.local()
#: A run may end this much past its limit, as a share and in seconds, and still count as in time.
_LATE_SHARE, _LATE_SECONDS = 0.1, 0.05


class Clock:
    """Counts a solver's own time. `watch` hears the time left at each start, and None at each stop."""

    def __init__(self, limit: float | None, watch: Callable[[float | None], None] | None = None) -> None:
        self.limit = math.inf if limit is None else limit
        #: Time spent on seeding and on reports: it counts toward the limit, but not as the solver's own.
        self.overhead = 0.0
        self._watch = watch
        self._spent = 0.0
        self._since = 0.0
        self._stops = 1

    @property
    def seconds(self) -> float:
        return self._spent if self._stops else self._spent + perf_counter() - self._since

    def stop(self) -> None:
        self._spent = self.seconds
        self._stops += 1
        if self._stops == 1 and self._watch:
            self._watch(None)

    def start(self) -> None:
        if self._stops == 1:
            if self._watch:
                self._watch(self.limit - self._spent)
            self._since = perf_counter()
        self._stops -= 1

    def __enter__(self) -> None:
        self._outer = running_clock()
        _this_thread.clock = self
        self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()
        _this_thread.clock = self._outer


def latest(limit: float) -> float:
    """The seconds after which a plan is late."""
    return (1 + _LATE_SHARE) * limit + _LATE_SECONDS


def running_clock() -> Clock | None:
    return getattr(_this_thread, "clock", None)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop the clock of the run in progress, if there is one."""
    clock = running_clock()
    if clock:
        clock.stop()
    try:
        yield
    finally:
        if clock:
            clock.start()
