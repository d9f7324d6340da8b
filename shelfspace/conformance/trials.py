"""Running a solver on one case, and telling which check it fails there."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from shelfspace.conformance.case import Case
from shelfspace.conformance.enumeration import best_plan
from shelfspace.conformance.watching import CHANGED, OVERRUN, watched
from shelfspace.errors import InputError
from shelfspace.extending.registry import Registry
from shelfspace.extending.spec import Spec
from shelfspace.running.attempt import attempt
from shelfspace.running.checking import standing_bound
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.runner import Runner

#: Seconds: the limit of most runs, and of a second try for a solver that found no plan in that time.
SHORT, LONG = 0.15, 5.0
#: A run is late if it works this long past its limit each time; waiting for a processor does not count.
SLACK, TRIES = 0.5, 3
#: A run that goes on this long past its limit is taken to hang.
HANG = 10.0
_WRITING = re.compile(
    r"read-only|WRITEABLE|FrozenInstanceError|setitem\(readonly array|Cannot modify readonly array", re.DOTALL
)


@dataclass(frozen=True)
class Fault:
    check: str
    message: str
    case: Case
    time_limit: float | None
    #: A solver that hangs costs too much to try again.
    hangs: bool = False


class Trials:
    def __init__(self, registry: Registry, spec: Spec, runners: tuple[Runner, Runner]) -> None:
        self._registry, self._spec, self._runners = registry, spec, runners
        #: The latest outcome for each case.
        self.outcomes: dict[Case, Outcome] = {}

    def _run(self, case: Case, limit: float | None, process: int = 0, reseed: int = 0) -> Outcome:
        job = Job(0, watched(self._spec, limit), case.seed + reseed, (limit or 0) + HANG, trace=True)
        [(_, outcome)] = self._runners[process].run([case.problem], [job])
        return outcome

    def faults(self, case: Case, needs_plan: bool = True) -> list[Fault]:
        """What one run shows: everything but repeatability."""
        limit = SHORT
        for _ in range(TRIES):
            outcome = self._run(case, limit)
            if _overrun(outcome) <= SLACK:
                break
        else:
            message = f"it went on for {_overrun(outcome):.1f} s after a time limit of {limit:g} s"
            late = Fault("time_limit", f"{message}: check run.time_left more often", case, limit)
            return [late, *self._judged(case, outcome, limit, needs_plan=False)]
        if needs_plan and outcome.status == "timeout" and not _was_killed(outcome):
            outcome = self._run(case, limit := LONG)
        return self._judged(case, outcome, limit, needs_plan)

    def _judged(self, case: Case, outcome: Outcome, limit: float, needs_plan: bool) -> list[Fault]:
        self.outcomes[case] = outcome
        if _was_killed(outcome):
            message = f"it was killed {HANG:g} s after a time limit of {limit:g} s: check run.time_left"
            return [Fault("time_limit", message, case, limit, hangs=True)]
        return [Fault(*found, case, limit) for found in self._findings(case, outcome, needs_plan)]

    def _findings(self, case: Case, outcome: Outcome, needs_plan: bool) -> Iterator[tuple[str, str]]:
        status, message = outcome.status, str(outcome.message)
        answers = "features" if case.problem.features else "feasible"
        if changes := [name for name in outcome.diagnostics if name.startswith(CHANGED)]:
            yield "unchanged", f"it {' and '.join(changes)}"
        elif status == "error" and _WRITING.search(message):
            yield "unchanged", f"it tried to write to the problem, in place of a copy: {message}"
        elif status == "invalid" and message.startswith("the bound"):
            yield "bounds", message
        elif status in ("invalid", "error", "crash"):
            yield answers, f"{status}: {message}"
        elif status == "infeasible" and (best := best_plan(case.problem)):
            yield "bounds", f"it claims that no plan exists, but the facings {best[1]} keep every rule"
        elif status == "timeout" and needs_plan and best_plan(case.problem):
            yield answers, f"a plan exists, but it found none in {LONG:g} s"
        elif outcome.bound is not None and (better := self._better_plan(case, outcome.bound)):
            claim = "that its objective is optimal at" if status == "optimal" else "that no plan is below"
            yield "bounds", f"it claims {claim} {outcome.bound:.12g}, but {better}"

    def _better_plan(self, case: Case, bound: float) -> str | None:
        """A plan below the bound: from enumeration or, where that is too long, from the exact solver."""
        if (best := best_plan(case.problem)) is None:
            with suppress(InputError):
                found = attempt(case.problem, Job(0, self._registry.spec("exact"), time_limit=LONG))
                if (
                    found.objective is not None
                    and standing_bound(case.problem, bound, found.objective) is None
                ):
                    return f"the solver exact reaches {found.objective:.12g}"
        elif standing_bound(case.problem, bound, best[0]) is None:
            return f"the facings {best[1]} reach {best[0]:.12g}"
        return None

    def unrepeated(self, case: Case) -> Fault | None:
        """Run twice, in two processes, and without a limit, as a run cut short need not repeat."""
        first = self._run(case, None)
        if _was_killed(first):
            return Fault("repeatable", f"without a time limit it runs for over {HANG:g} s", case, None, True)
        if _differ(first, second := self._run(case, None, process=1)):
            message = f"the same seed gave {_text(first)}, then {_text(second)}: draw only from run.rng"
            return Fault("repeatable", message, case, None)
        if self._spec.solver.deterministic and _differ(first, second := self._run(case, None, reseed=1)):
            message = f"it is declared deterministic, but gave {_text(first)}, then {_text(second)}"
            return Fault("repeatable", f"{message} with the next seed", case, None)
        return None


def _was_killed(outcome: Outcome) -> bool:
    return outcome.seconds >= HANG and outcome.status != "crash" and OVERRUN not in outcome.diagnostics


def _overrun(outcome: Outcome) -> float:
    return outcome.diagnostics.get(OVERRUN, [(0, 0.0)])[-1][1]


def _differ(one: Outcome, other: Outcome) -> bool:
    plans = [np.array([outcome.facings, outcome.shelves]).tolist() for outcome in (one, other)]
    return plans[0] != plans[1] and not _was_killed(other)


def _text(outcome: Outcome) -> str:
    if outcome.facings is None or outcome.shelves is None:
        return f"the status {outcome.status}"
    shelves = f" on the shelves {outcome.shelves.tolist()}" if outcome.shelves.max() > 0 else ""
    return f"the facings {outcome.facings.tolist()}{shelves}"
