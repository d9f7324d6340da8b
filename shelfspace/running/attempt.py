"""One run, from a fresh solver to a checked outcome, in this process."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from shelfspace.clock import Clock, latest
from shelfspace.errors import FaultyTerm, Infeasible, NoPlanFound, Unsupported
from shelfspace.extending.blame import describe
from shelfspace.extending.solver import Run
from shelfspace.extending.trace import Report
from shelfspace.model import sums
from shelfspace.model.plan import Plan
from shelfspace.model.problem import Problem
from shelfspace.running.checking import BrokenRule, feasible_plan, judge
from shelfspace.running.imports import imports_off_the_clock
from shelfspace.running.outcome import Job, Outcome


def attempt(
    problem: Problem,
    job: Job,
    watch: Callable[[float | None], None] | None = None,
    forward: Callable[[Report], None] | None = None,
    warmed: Callable[[], None] | None = None,
) -> Outcome:
    """`watch` hears the clock start and stop, `forward` each report, and `warmed` the end of `warm_up`."""
    if problem.obstacle:
        return job.failed("infeasible", problem.obstacle)
    clock = Clock(job.time_limit, watch)
    run = Run(job, clock, forward)
    try:
        problem.demand.warm_up()
        solver, copy = deepcopy(job.spec.solver), _own_copy(problem)
        sums.try_terms(copy)
        with imports_off_the_clock(), clock:
            answer = run._start(solver, copy, warmed)
        outcome = _judged(problem, job, _final_plan(problem, answer, run))
    except Unsupported as error:
        outcome = job.failed("unsupported", str(error))
    except NoPlanFound as error:
        outcome = job.failed("timeout", str(error))
    except Infeasible as error:
        outcome = _judged_claim(problem, job, error, run._reports)
    except FaultyTerm as error:
        outcome = job.failed("error", str(error))
    except BrokenRule as error:
        outcome = job.failed("invalid", str(error))
    except MemoryError:
        size = f"{len(problem.products):,} products × {len(problem.shelves):,} shelves"
        message = f"out of memory on {size}: split the problem by category, or give max_facings"
        outcome = job.failed("error", message)
    except (Exception, SystemExit) as error:
        outcome = job.failed("error", describe(error))
    if job.trace:
        outcome = replace(outcome, progress=_progress(problem, run._reports), diagnostics=run._diagnostics)
    seconds = max(clock.seconds - clock.overhead, 0.0)
    if outcome.objective is not None and seconds > latest(clock.limit):
        outcome = replace(outcome, message=f"took {seconds:.2f} s, past the time limit of {clock.limit:g} s")
    return replace(outcome, solver=run._solver, seconds=seconds, reason=run._reason)


def salvage(problem: Problem, job: Job, reports: Sequence[Report], seconds: float) -> Outcome:
    """The outcome of a run that was killed for overrunning: the last plan that it reported."""
    stopped = f"killed for overrunning the time limit of {job.time_limit:g} s"
    if not reports:
        return job.failed("timeout", f"{stopped}, with no plan reported", seconds)
    last = reports[-1]
    outcome = _judged(problem, job, last.plan)
    return replace(
        outcome,
        solver=last.solver,
        message=outcome.message or f"{stopped}; this is the last plan reported",
        seconds=seconds,
        reason=last.reason,
        progress=_progress(problem, reports) if job.trace else (),
    )


def _own_copy(problem: Problem) -> Problem:
    """The solver's copy: what it computes and caches there is paid for by this run, and helps no other."""
    copy = object.__new__(Problem)
    vars(copy).update(vars(problem))
    return copy


def _final_plan(problem: Problem, answer: object, run: Run) -> Plan:
    if answer is None:
        if run._reports:
            return run._reports[-1].plan
        if run.time_left == 0:
            raise NoPlanFound("found no plan within the time limit")
        if rules := " and ".join(sorted(problem.features & {"blocks", "constraints"})):
            raise NoPlanFound(f"found no plan that keeps the {rules}, and no proof that there is none")
        raise BrokenRule("the solver returned None and reported no plan")
    plan = answer if isinstance(answer, Plan) else Plan(answer)
    if run._bound is not None and (plan.bound is None or plan.bound < run._bound):
        return replace(plan, bound=run._bound)
    return plan


def _judged(problem: Problem, job: Job, plan: Plan) -> Outcome:
    try:
        return judge(problem, job, plan)
    except BrokenRule as error:
        return job.failed("invalid", str(error))
    except FaultyTerm as error:
        return job.failed("error", str(error))


def _judged_claim(problem: Problem, job: Job, claim: Infeasible, reports: Sequence[Report]) -> Outcome:
    """A solver's claim that no plan exists stands only if the core finds none either."""
    try:
        plans = [problem.minimum_plan, problem.present, *(report.plan for report in reports)]
    except Infeasible as proof:
        return job.failed("infeasible", str(proof))
    except NoPlanFound:
        return job.failed("infeasible", str(claim))
    for plan in filter(None, plans):
        with suppress(BrokenRule, FaultyTerm):
            feasible_plan(problem, plan)
            known = "the minimums fit" if plan is plans[0] else "a plan that keeps every rule is known"
            return job.failed("invalid", f"the solver claims that no plan exists, but {known}")
    return job.failed("infeasible", str(claim) or "No plan keeps the constraints")


def _progress(problem: Problem, reports: Sequence[Report]) -> tuple[tuple[float, int | None, float], ...]:
    points = []
    for report in reports:
        with suppress(BrokenRule, FaultyTerm):
            objective = float(problem.objective(*feasible_plan(problem, report.plan)))
            points.append((report.seconds, report.iteration, objective))
    return tuple(points)
