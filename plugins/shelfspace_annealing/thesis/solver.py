"""The base class of the thesis's variants, and of any new cooling schedule."""

from __future__ import annotations

from typing import Annotated, ClassVar, Literal, Protocol

from annotated_types import Interval

import shelfspace

DEFAULT_ITERATIONS = 100_000
Iterations = Annotated[int, Interval(ge=1, le=10**15)]


class Walk(Protocol):
    """What a cooling schedule knows before iteration `k`, which runs from 1 to `k_max`."""

    k: int
    k_max: int
    #: The temperature of the iteration before; 0 before the first.
    temperature: float
    #: Σ ΔE over the accepted candidates [3.11].
    energy_change: float
    #: −Σ ΔE/T over the uphill candidates, accepted or not [3.10]; −∞ once one has met T = 0.
    entropy_change: float
    #: The number of candidates accepted.
    accepted: int
    #: The facings that a move adds or removes.
    step: int


class ThesisAnnealing(shelfspace.Solver):
    """The thesis's loop. Subclass it with a `name` and a `temperature`."""

    features = ("non_convex", "coupled")
    requires = ("numba",)
    #: Whether the step follows the share of candidates accepted, or stays 1.
    dynamic_step: ClassVar[bool] = False

    iterations: Iterations | None = DEFAULT_ITERATIONS
    keep: Literal["last", "best"] = "last"

    def temperature(self, walk: Walk) -> float:
        """T at iteration `walk.k`. Numba compiles it, with only the numeric options on `self`."""
        raise NotImplementedError

    def warm_up(self) -> None:
        from shelfspace_annealing.thesis import driver

        driver.compile_schedule(self)

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Ints:
        from shelfspace_annealing.thesis import driver

        return driver.anneal(self, problem, run)
