"""Timing calls and whole processes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple, TypeVar

import shelfspace

_Answer = TypeVar("_Answer")
SHELFSPACE = Path(sys.executable).with_name("shelfspace")
# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_METER = """
import resource, subprocess, sys, time
began = time.perf_counter()
code = subprocess.call(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
open(sys.argv[1], "w").write(f"{time.perf_counter() - began} {peak}")
sys.exit(code)
"""


class Race(NamedTuple):
    """Medians over the problems: of each side's seconds, and of their ratios."""

    ours: float
    peer: float
    ratio: float

    @classmethod
    def of(cls, pairs: list[tuple[float, float]]) -> "Race":
        ours, peer = zip(*pairs, strict=True)
        return cls(median(ours), median(peer), median(theirs / mine for mine, theirs in pairs))


class Usage(NamedTuple):
    seconds: float
    #: The peak resident memory of the largest process.
    memory: float
    output: str


def timed(call: Callable[[], _Answer], repeats: int = 1) -> tuple[float, _Answer]:
    times = []
    for _ in range(repeats):
        began = perf_counter()
        answer = call()
        times.append(perf_counter() - began)
    return median(times), answer


def solved(problem: shelfspace.Problem, solver: str, repeats: int = 1, seed: int = 0) -> tuple[float, float]:
    """The solver's own seconds, and its checked objective."""
    results = [shelfspace.solve(problem, solver, seed=seed) for _ in range(repeats)]
    if results[0].objective is None:
        raise RuntimeError(f"nothing to measure: {results[0]}")
    return median(result.seconds for result in results), results[0].objective


def check_equal(ours: float, peer: float, tolerance: float) -> None:
    if abs(ours - peer) > tolerance * abs(ours):
        raise RuntimeError(f"the answers differ: {ours} against the peer's {peer}")


def process(*command: object, environment: Mapping[str, str] | None = None) -> Usage:
    with tempfile.NamedTemporaryFile("r") as figures:
        done = subprocess.run(
            [sys.executable, "-S", "-c", _METER, figures.name, *map(str, command)],
            env=os.environ | dict(environment or {}),
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(f"{command} failed: {done.stderr}")
        seconds, memory = map(float, figures.read().split())
    return Usage(seconds, memory, done.stdout + done.stderr)
