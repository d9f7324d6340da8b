"""The exact objective, called back from compiled code: slow, but right for any problem."""

import ctypes
import math
from collections.abc import Iterator
from functools import lru_cache

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.thesis.energy import Coupling, uncoupled

_REMEMBERED_NUMBERS = 4_000_000


class Oracle:
    """Scores `facings` and `shelves` as they stand whenever the loop asks. Keep it while the loop runs."""

    def __init__(self, problem: shelfspace.Problem, facings: Ints, shelves: Ints) -> None:
        self._failures: list[BaseException] = []
        answers = _answers(problem, facings, shelves, self._failures)
        next(answers)
        self._callback = ctypes.CFUNCTYPE(ctypes.c_double)(answers.__next__)
        address = ctypes.cast(self._callback, ctypes.c_void_p).value
        self.coupling: Coupling = uncoupled()._replace(oracle=address or 0)

    def check(self) -> None:
        """Raise what went wrong in a call, since no exception can pass through compiled code."""
        if self._failures:
            raise self._failures[0]


def _answers(
    problem: shelfspace.Problem, facings: Ints, shelves: Ints, failures: list[BaseException]
) -> Iterator[float]:
    """A generator resumes inside its `try`, so that not even Ctrl-C is lost on the way in."""

    @lru_cache(_REMEMBERED_NUMBERS // (2 * facings.size + 30))
    def objective(_key: bytes) -> float:
        return float(problem.objective(facings, shelves))

    try:
        yield math.nan
        while True:
            yield objective(facings.tobytes() + shelves.tobytes())
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        failures.append(error)
    while True:
        yield math.nan
