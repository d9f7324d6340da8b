"""The base class of the thesis's variants, and of any new cooling schedule."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, ClassVar, Literal

import shelfspace
from shelfspace_annealing.pacing import Iterations, stretches
from shelfspace_annealing.thesis.walk import Walk

if TYPE_CHECKING:
    from shelfspace_annealing.thesis.driver import Variant

_DEFAULT_ITERATIONS = 100_000


class ThesisAnnealing(shelfspace.Solver):
    """The thesis's loop. Subclass it with a `name` and a `temperature`."""

    features = ("several_shelves", "non_convex", "coupled")
    requires = ("numba",)
    #: Whether the step follows the share of candidates accepted, or stays 1.
    dynamic_step: ClassVar[bool] = False

    iterations: Iterations | None = _DEFAULT_ITERATIONS
    keep: Literal["last", "best"] = "last"

    def temperature(self, walk: Walk) -> float:
        """T at iteration `walk.k`. Numba compiles it, with only the numeric options on `self`."""
        raise NotImplementedError

    def warm_up(self) -> None:
        self._variant()

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | shelfspace.Ints:
        from shelfspace_annealing.thesis.driver import walk_through

        iterations = self.iterations or (None if math.isfinite(run.time_left) else _DEFAULT_ITERATIONS)
        return walk_through(stretches(run, iterations, compress=False), self._variant(), problem, run)

    def _variant(self) -> Variant:
        from shelfspace_annealing.thesis.driver import Variant
        from shelfspace_annealing.thesis.schedule import compile_schedule

        method = type(self).temperature
        if method is ThesisAnnealing.temperature:
            raise NotImplementedError(f"{type(self).__name__} needs a method temperature(self, walk)")
        # The loop's own options are left out, so that `iterations=none` needs no second compilation.
        options = {
            name: float(value)
            for name, value in vars(self).items()
            if isinstance(value, Real) and name != "iterations"
        }
        return Variant(compile_schedule(method, options), self.dynamic_step, self.keep == "best")
