"""A shortcut for chains, where a run for each small problem would cost far more than solving it.

A solver with `solve_stack` gets hundreds of problems at once. Only the answers that pass the checks and
are proven optimal count; every other problem then gets an ordinary run, which says what is wrong.
"""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise

import numpy as np

from shelfspace.clock import Clock
from shelfspace.extending.solver import Run, Solver, stack_features_of
from shelfspace.model.arrays import frozen
from shelfspace.model.chain import Chain
from shelfspace.model.plan import NO_SHELF, Plan
from shelfspace.model.problem import ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE, Problem
from shelfspace.model.stack import Stack
from shelfspace.running.checking import figures, whole_numbers
from shelfspace.running.imports import imports_off_the_clock
from shelfspace.running.outcome import Job, Outcome

_MANY = 200


def is_stackable(problems: Sequence[Problem], jobs: Sequence[Job], many: int = _MANY) -> bool:
    """Whether the jobs are one plain run of the same solver on each problem of a long chain."""
    spec = jobs[0].spec
    return (
        isinstance(problems, Chain)
        and len(problems) == len(jobs) >= many
        and problems.can_stack
        and type(spec.solver).solve_stack is not Solver.solve_stack
        and (bool(stack_features_of(spec.solver)) or _is_from_means_alone(problems))
        and all(
            (job.problem, job.spec, job.trace) == (number, spec, False)
            # A stack cannot be killed, but our own solvers give each of its problems only a little work.
            and (job.time_limit is None or spec.is_bundled)
            for number, job in enumerate(jobs)
        )
    )


def _is_from_means_alone(chain: Chain) -> bool:
    return not (chain.substitution or isinstance(chain.demand, list))


def attempt_stack(problems: Sequence[Problem], job: Job) -> dict[int, Outcome]:
    """The outcomes, by problem, that one run on all the problems settles."""
    assert isinstance(problems, Chain)
    with suppress(Exception):
        stack, clock = problems.stack(), Clock(None)
        stack.problem.demand.warm_up()
        run = Run(job, clock, None)
        with imports_off_the_clock(), clock:
            plan = run._start(deepcopy(job.spec.solver), stack)
        if plan is not None:
            return _proven(stack, plan, run, job.seed, clock.seconds / len(problems))
    return {}


def _proven(stack: Stack, plan: Plan, run: Run, seed: int, seconds: float) -> dict[int, Outcome]:
    problem, firsts = stack.problem, stack.starts[:-1]
    facings = frozen(whole_numbers(problem, plan.facings, "facings"))
    within = (facings >= problem.shelf_min_facings[:, 0]) & (facings <= problem.max_facings)
    feasible = np.logical_and.reduceat(within | ((facings == 0) & ~problem.required), firsts)
    feasible &= np.add.reduceat(facings * problem.widths.astype(np.float64), firsts) < 2.0**62
    feasible &= np.add.reduceat(facings * problem.widths, firsts) <= stack.shelf_widths

    costs, by_product = figures(problem, facings, np.where(facings > 0, 0, NO_SHELF))
    objectives, bounds = np.add.reduceat(costs, firsts), np.asarray(plan.bound, np.float64)
    all_demand = np.add.reduceat(problem.values * problem.demand.mean, firsts)  # The empty shelf loses this.
    tolerances = np.maximum(RELATIVE_TOLERANCE * np.abs(objectives), ABSOLUTE_TOLERANCE * all_demand)
    settled = feasible & (np.abs(objectives - bounds) <= tolerances)

    rows = [slice(*ends) for ends in pairwise(stack.starts.tolist())]
    objective, bound = objectives.tolist(), np.minimum(bounds, objectives).tolist()
    return {
        k: Outcome(
            *(run._solver, seed, "optimal", None, seconds, objective[k], bound[k]),
            *by_product.of_rows(rows[k]),
            reason=run._reason,
        )
        for k in np.flatnonzero(settled).tolist()
    }
