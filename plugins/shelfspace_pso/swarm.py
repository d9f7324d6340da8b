"""The problem in pymoo's terms, and the swarm's loop."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.repair import Repair
from pymoo.core.termination import NoTermination
from pymoo.functions import FunctionLoader

from shelfspace import Floats, Ints, Plan, Problem, Run
from shelfspace_pso.mending import Mender

Config.warnings["not_compiled"] = False  # It would be printed among the results.
FunctionLoader.get_instance()  # Otherwise the first swarm imports pymoo's extensions, on the clock.

#: About so many coordinates are repaired between two looks at the clock.
_BATCH = 20_000
#: Generations that a swarm may go without a better plan, beyond one for each coordinate.
_PATIENCE = 5
_NO_VIOLATION = np.zeros(1)
#: The score of a plan that breaks a constraint.
_BROKEN = 1e300


def fly(problem: Problem, run: Run, particles: int, evaluations: float) -> Plan | None:
    """The greedy plan is the one to beat. It is no particle, which would draw the whole swarm to it.

    Under a store's rules the present plan takes its place. None if no plan met keeps the constraints.
    """
    start = problem.minimum_plan
    mender = Mender(problem) if problem.constraints or problem.cost_terms else None
    if mender:
        start = problem.present or start
        mended = mender.mend(start.facings[None], start.shelves)
        best = Plan(mended.facings[0], mended.shelves[0])
    else:
        best = problem.repair(start.facings, start.shelves)
    if (lowest := float(_scores(problem, best))) != _BROKEN:
        run.report(best.facings, best.shelves, iteration=0)
    leaders, scored = _leaders(problem, run, particles, mender), 0
    while scored + particles <= evaluations and run.time_left:
        plan, objective = next(leaders)
        scored += particles
        if objective < lowest:
            best, lowest = plan, objective
            run.report(best.facings, best.shelves, iteration=scored)
    return None if lowest == _BROKEN else best


def _scores(problem: Problem, plans: Plan) -> Floats:
    keeps = problem.keeps(plans.facings, plans.shelves)
    return np.where(keeps, problem.objective(plans.facings, plans.shelves), _BROKEN)


def _leaders(
    problem: Problem, run: Run, particles: int, mender: Mender | None
) -> Iterator[tuple[Plan, float]]:
    """Each generation's best plan. Whole numbers soon freeze a swarm, and then a new one is scattered."""
    space = _Space(problem, mender.last if mender else problem.without_substitution().cost_table.last)
    repair = _WholePlans(problem, run, mender)
    while True:
        swarm = _Swarm(pop_size=particles, sampling=space.scatter(particles, run.rng), repair=repair)
        swarm.initialization.repair = repair  # PSO itself repairs all generations but the first.
        swarm.setup(space, termination=NoTermination(), seed=run.rng)
        lowest, stalled = np.inf, 0
        while stalled < _PATIENCE + space.n_var:
            moved = swarm.ask()
            plans = repair.latest
            objectives = _scores(problem, plans)
            for particle, objective in zip(moved, objectives[:, None], strict=True):
                particle.F, particle.CV = objective, _NO_VIOLATION
            swarm.tell(infills=moved)
            leader = objectives.argmin()
            lowest, stalled = (
                (objectives[leader], 0) if objectives[leader] < lowest else (lowest, stalled + 1)
            )
            yield Plan(plans.facings[leader], plans.shelves[leader]), objectives[leader]


class _Space(PymooProblem):
    """Facings up to the last useful one, then shelves. Each whole number has an interval of length 1."""

    def __init__(self, problem: Problem, last: Ints) -> None:
        lowest, highest = problem.min_facings, last.max(axis=1)
        if len(problem.shelves) > 1:
            lowest = np.append(lowest, np.zeros_like(lowest))
            highest = np.append(highest, np.full_like(highest, len(problem.shelves) - 1))
        super().__init__(n_var=lowest.size, n_obj=1, xl=lowest - 0.5, xu=highest + 0.5)

    def scatter(self, particles: int, rng: np.random.Generator) -> Floats:
        return rng.uniform(self.xl, self.xu, (particles, self.n_var))

    def has_bounds(self) -> bool:
        """The repair brings a particle back, which spares pymoo drawing its move up to 20 times."""
        return False


class _WholePlans(Repair):
    #: The plans of the generation last repaired.
    latest: Plan

    def __init__(self, problem: Problem, run: Run, mender: Mender | None) -> None:
        super().__init__()
        self._problem, self._run, self._repair = problem, run, mender.mend if mender else problem.repair
        self._work = int(mender.last.sum()) // 4 + 1 if mender else len(problem.products)

    def _do(self, _: Any, positions: Floats, **__: Any) -> Floats:
        count, has_shelves = len(self._problem.products), len(self._problem.shelves) > 1
        size, plans = max(_BATCH // self._work, 1), list[Plan]()
        for first in range(0, len(positions), size):
            batch = positions[first : first + size]
            wanted = np.maximum(batch[:, count:], 0) if has_shelves else None
            plans.append(self._repair(batch[:, :count], wanted))
            if not self._run.time_left:
                break
        # If time ran out, copies stand in for the particles that were not reached.
        facings = np.resize(np.vstack([plan.facings for plan in plans]), (len(positions), count))
        shelves = np.resize(np.vstack([plan.shelves for plan in plans]), facings.shape)
        self.latest = Plan(facings, shelves)
        if not has_shelves:
            return facings.astype(np.float64)
        # pymoo's mutation turns a coordinate outside its bounds into NaN.
        idle = np.clip(positions[:, count:], 0, len(self._problem.shelves) - 1)
        return np.hstack([facings, np.where(facings > 0, shelves, idle)])


class _Swarm(PSO):
    """PSO without its test of each particle for broken constraints, which its score holds already."""

    def _advance(self, infills: Population, **_: Any) -> None:
        self.particles = infills
        improved = _objectives(infills) < _objectives(self.pop)
        self.pop[improved] = infills[improved]
        self._adapt()

    def _set_optimum(self) -> None:
        self.opt = self.pop[[_objectives(self.pop).argmin()]]


def _objectives(particles: Population) -> Floats:
    return np.array([particle.F[0] for particle in particles])
