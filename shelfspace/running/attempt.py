"""One run, from a fresh solver to a checked outcome, in this process."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from shelfspace.clock import Clock
from shelfspace.errors import FaultyTerm, Infeasible, NoPlanFound, Unsupported
from shelfspace.extending.blame import describe
from shelfspace.extending.solver import Run
from shelfspace.extending.trace import Report
from shelfspace.model.plan import Plan
from shelfspace.model.problem import Problem
from shelfspace.running.checking import BrokenRule, feasible_plan, judge
from shelfspace.running.outcome import Job, Outcome


def attempt(
    problem: Problem,
    job: Job,
    watch: Callable[[float | None], None] | None = None,
    forward: Callable[[Report], None] | None = None,
) -> Outcome:
    """`watch` hears the clock start and stop, and `forward` hears each report."""
    if problem.obstacle:
        return Outcome(job.solver, job.seed, "infeasible", problem.obstacle)
    clock = Clock(job.time_limit, watch)
    run = Run(job, clock, forward)
    try:
        problem.demand.warm_up()
        solver, copy = deepcopy(job.spec.solver), _own_copy(problem)
        copy._try_terms()
        with clock:
            answer = run._start(solver, copy)
        fields = _judged(problem, _final_plan(problem, answer, run))
    except Unsupported as error:
        fields = {"status": "unsupported", "message": str(error)}
    except NoPlanFound as error:
        fields = {"status": "timeout", "message": str(error)}
    except Infeasible as error:
        fields = _judged_claim(problem, error, run._reports)
    except FaultyTerm as error:
        fields = {"status": "error", "message": str(error)}
    except BrokenRule as error:
        fields = {"status": "invalid", "message": str(error)}
    except MemoryError:
        size = f"{len(problem.products):,} products × {len(problem.shelves):,} shelves"
        message = f"out of memory on {size}: split the problem by category, or give max_facings"
        fields = {"status": "error", "message": message}
    except (Exception, SystemExit) as error:
        fields = {"status": "error", "message": describe(error)}
    if job.trace:
        fields |= {"progress": _progress(problem, run._reports), "diagnostics": run._diagnostics}
    seconds = max(clock.seconds - clock.overhead, 0.0)
    return Outcome(run._solver, job.seed, seconds=seconds, reason=run._reason, **fields)


def salvage(problem: Problem, job: Job, reports: Sequence[Report], seconds: float) -> Outcome:
    """The outcome of a run that was killed for overrunning: the last plan that it reported."""
    stopped = f"killed for overrunning the time limit of {job.time_limit:g} s"
    if not reports:
        return Outcome(job.solver, job.seed, "timeout", f"{stopped}, with no plan reported", seconds)
    last = reports[-1]
    fields: dict[str, Any] = {"message": f"{stopped}; this is the last plan reported"} | _judged(
        problem, last.plan
    )
    progress = _progress(problem, reports) if job.trace else ()
    return Outcome(last.solver, job.seed, seconds=seconds, reason=last.reason, progress=progress, **fields)


def _own_copy(problem: Problem) -> Problem:
    """The solver's copy: what it computes and caches there is paid for by this run, and helps no other."""
    copy = object.__new__(Problem)
    vars(copy).update(vars(problem))
    return copy


def _final_plan(problem: Problem, answer: Any, run: Run) -> Plan:
    if answer is None:
        if run._reports:
            return run._reports[-1].plan
        if run.time_left == 0:
            raise NoPlanFound("found no plan within the time limit")
        if problem.constraints:
            raise NoPlanFound("found no plan that keeps the constraints, and no proof that there is none")
        raise BrokenRule("the solver returned None and reported no plan")
    plan = answer if isinstance(answer, Plan) else Plan(answer)
    if run._bound is not None and (plan.bound is None or plan.bound < run._bound):
        return replace(plan, bound=run._bound)
    return plan


def _judged(problem: Problem, plan: Plan) -> dict[str, Any]:
    try:
        return judge(problem, plan)
    except BrokenRule as error:
        return {"status": "invalid", "message": str(error)}
    except FaultyTerm as error:
        return {"status": "error", "message": str(error)}


def _judged_claim(problem: Problem, claim: Infeasible, reports: Sequence[Report]) -> dict[str, Any]:
    """A solver's claim that no plan exists stands only if the core finds none either."""
    try:
        plans = [problem.minimum_plan, problem.present, *(report.plan for report in reports)]
    except Infeasible as proof:
        return {"status": "infeasible", "message": str(proof)}
    except NoPlanFound:
        return {"status": "infeasible", "message": str(claim)}
    for plan in filter(None, plans):
        with suppress(BrokenRule, FaultyTerm):
            feasible_plan(problem, plan)
            known = "the minimums fit" if plan is plans[0] else "a plan that keeps every rule is known"
            return {"status": "invalid", "message": f"the solver claims that no plan exists, but {known}"}
    return {"status": "infeasible", "message": str(claim) or "No plan keeps the constraints"}


def _progress(problem: Problem, reports: Sequence[Report]) -> tuple[tuple[float, int | None, float], ...]:
    points = []
    for report in reports:
        with suppress(BrokenRule, FaultyTerm):
            objective = float(problem.objective(*feasible_plan(problem, report.plan)))
            points.append((report.seconds, report.iteration, objective))
    return tuple(points)
