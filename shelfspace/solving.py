"""Solve one problem, or every problem of a file."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, TypeAlias

from shelfspace.compiling.starting import quick_start
from shelfspace.errors import InputError
from shelfspace.extending.registry import Plugin, Registry, SolverLike, load_registry
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec
from shelfspace.model.chain import slices_of, spans_of
from shelfspace.model.problem import Problem
from shelfspace.plans.result import Result
from shelfspace.plans.results import Results
from shelfspace.plans.stored import StoredOutcomes
from shelfspace.progress import tracked
from shelfspace.running.attempt import attempt
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.runner import Runner

if TYPE_CHECKING:
    from shelfspace.plans.resolving import Resolver
    from shelfspace.policies.policy import Policy

#: A policy, or the path of its file.
PolicyLike: TypeAlias = "Policy | str | os.PathLike[str]"
#: The most that one question about a conflict may take, and how many may take that long.
_QUESTION_SECONDS, _QUESTIONS = 5.0, 4


@quick_start()
def solve(
    problem: Problem,
    solver: SolverLike = DEFAULT_SOLVER,
    *,
    policy: "PolicyLike | None" = None,
    seed: int = 0,
    time_limit: float | None = None,
    plugins: Iterable[Plugin] = (),
) -> Result:
    """Run a solver and check its answer. What goes wrong in the solver is the result's `status`.

    With a `time_limit` the solver runs in a worker process that can be killed; without one it runs
    here, where a debugger reaches it. A `policy` from `select` chooses the solver, and sets the limit.
    """
    if not isinstance(problem, Problem):
        raise InputError("solve takes one problem, from read_problem; solve_all takes those of read_problems")
    if time_limit is not None or policy is not None:
        return solve_all([problem], solver, policy=policy, seed=seed, time_limit=time_limit, plugins=plugins)[
            0
        ]
    check_run_settings(seed, time_limit)
    registry = load_registry(plugins)
    [outcome] = _Explainer(None).explained(
        [problem], [attempt(problem, Job(0, registry.spec(solver), int(seed)))]
    )
    result = Result.of(problem, outcome)
    registry.run_finished(result)
    return result


@quick_start()
def solve_all(
    problems: Sequence[Problem],
    solver: SolverLike = DEFAULT_SOLVER,
    *,
    policy: "PolicyLike | None" = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    plugins: Iterable[Plugin] = (),
) -> Results:
    """Solve each problem as `solve` would, on `jobs` cores (all by default) or on a Dask `cluster`.

    One problem's failure, even a crash of its solver, does not stop the rest.
    """
    check_run_settings(seed, time_limit)
    registry = load_registry(plugins)
    if policy is not None:
        from shelfspace.policies.applying import Dispatch  # It loads pydantic.

        if solver != DEFAULT_SOLVER:
            raise InputError("A policy chooses the solver: give --solver or --policy, not both")
        run = Dispatch(policy, registry).solve
    else:
        run = partial(_run_slices, registry.spec(solver))
    outcomes: list[Outcome] | StoredOutcomes = StoredOutcomes() if len(spans_of(problems)) > 1 else []
    explainer = _Explainer(time_limit)
    with observed_runner(registry, jobs, cluster) as runner:
        for part, ended in run(problems, runner, int(seed), time_limit):
            outcomes.extend(explainer.explained(part, ended))
    return Results(problems, outcomes)


def _run_slices(
    spec: Spec, problems: Sequence[Problem], runner: Runner, seed: int, time_limit: float | None
) -> Iterator[tuple[Sequence[Problem], list[Outcome]]]:
    """Each slice with its outcomes, in order."""
    endings = (
        (part, *ending)
        for part in slices_of(problems)
        for ending in runner.run(part, [Job(index, spec, seed, time_limit) for index in range(len(part))])
    )
    ended: dict[int, Outcome] = {}
    for part, index, outcome in tracked(endings, len(problems), "Solving"):
        ended[index] = outcome
        if len(ended) == len(part):
            yield part, [ended.pop(index) for index in range(len(part))]


@dataclass
class _Explainer:
    """Names the rules that conflict, for as many infeasible problems as one budget of time allows."""

    time_limit: float | None
    _resolver: "Resolver | None" = None

    def explained(self, problems: Sequence[Problem], outcomes: list[Outcome]) -> list[Outcome]:
        if infeasible := [index for index, outcome in enumerate(outcomes) if outcome.status == "infeasible"]:
            from shelfspace.plans.conflicts import explained
            from shelfspace.plans.resolving import Resolver

            each = min(self.time_limit or math.inf, _QUESTION_SECONDS)
            self._resolver = self._resolver or Resolver(each, _QUESTIONS * each)
            for index in infeasible:
                outcomes[index] = explained(problems[index], outcomes[index], self._resolver)
        return outcomes


def observed_runner(registry: Registry, jobs: int | None, cluster: str | None) -> Runner:
    """A runner for a user's runs, of which each plugin with `shelfspace_run_finished` hears."""

    def announce(problem: Problem, outcome: Outcome) -> None:
        registry.run_finished(Result.of(problem, outcome))

    return Runner(registry, jobs, cluster, announce if registry.observers else None)


def check_run_settings(seed: int, time_limit: float | None) -> None:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"--seed must be a whole number, 0 or more, not {seed!r}")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"--time-limit must be a number of seconds above 0, not {time_limit!r}")
