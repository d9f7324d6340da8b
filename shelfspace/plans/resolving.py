"""Further runs of the default solver, for a report. They share a budget, and no observer hears of them."""

from dataclasses import dataclass

from shelfspace.clock import running_clock
from shelfspace.errors import InputError
from shelfspace.extending.registry import load_registry
from shelfspace.extending.spec import DEFAULT_SOLVER
from shelfspace.extending.trace import Report
from shelfspace.model.problem import Problem
from shelfspace.running.attempt import attempt
from shelfspace.running.outcome import Job, Outcome


@dataclass
class Resolver:
    #: Seconds for one run, and for all that are still to come.
    each: float
    left: float

    def solve(self, problem: Problem, *, any_plan: bool = False) -> Outcome:
        if self.left <= 0:
            return Outcome(DEFAULT_SOLVER, 0, "timeout")
        try:
            spec = load_registry().spec(DEFAULT_SOLVER)
        except InputError as error:
            return Outcome(DEFAULT_SOLVER, 0, "error", str(error))
        outcome = attempt(problem, Job(0, spec, time_limit=self.each), forward=_hurry if any_plan else None)
        self.left -= outcome.seconds
        return outcome


def _hurry(report: Report) -> None:
    """The time is up with the first plan."""
    if clock := running_clock():
        clock.limit = clock.seconds
