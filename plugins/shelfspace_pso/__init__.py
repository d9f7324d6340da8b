"""Particle swarm optimisation, from pymoo."""

from __future__ import annotations

from typing import Annotated

from annotated_types import Ge

import shelfspace

__all__ = ["Pso"]

_EVALUATIONS = 10_000


class Pso(shelfspace.Solver):
    """pymoo's adaptive particle swarm, with a repair that makes each particle a whole, feasible plan.

    A particle has a coordinate for each product's facings and, where there are several shelves, one for
    its shelf. After each move `Problem.repair` rounds it, drops and adds facings greedily until it just
    fits, and the particle flies on from there. It is scored by the true objective, substitution included.
    A swarm that has stopped improving is replaced by a new one. With constraints or cost terms the repair
    fines each broken limit until products give way, and a plan that still breaks one scores worst.
    """

    name = "pso"
    features = ("several_shelves", "optional_products", "non_convex", "coupled", "constraints")
    requires = ("pymoo", "numba")
    budget = "evaluations"

    #: The most plans to score. None uses all of the time limit.
    evaluations: Annotated[int, Ge(1)] | None = _EVALUATIONS
    #: The size of the swarm.
    particles: Annotated[int, Ge(2)] = 25

    def warm_up(self) -> None:
        from shelfspace_pso import swarm  # noqa: F401

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from shelfspace_pso.swarm import fly

        endless = float("inf")
        evaluations = self.evaluations or (_EVALUATIONS if run.time_left == endless else endless)
        return fly(problem, run, int(min(self.particles, evaluations)), evaluations)


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Pso]
