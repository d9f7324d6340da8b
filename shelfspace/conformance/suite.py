"""The six checks, in the order that finds a fault on the smallest problem."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import dropwhile
from typing import Any

from shelfspace.conformance import cases
from shelfspace.conformance.case import Case
from shelfspace.conformance.shrinking import shrink
from shelfspace.conformance.terms import term_faults
from shelfspace.conformance.trials import SHORT, Fault, Trials
from shelfspace.conformance.verdict import CHECKS, TERM_CHECKS, Check, FailingProblem, Verdict
from shelfspace.extending.loading import kind_of
from shelfspace.extending.registry import Plugin, Registry, SolverLike, load_registry
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.progress import tracked
from shelfspace.running.runner import Runner

_TermLike = Constraint | CostTerm | type[Constraint] | type[CostTerm]
#: A run this short is cheap enough to repeat on small cases too.
_QUICK = 0.02


def check_solver(solver: SolverLike | _TermLike, *, plugins: Iterable[Plugin] = ()) -> Verdict:
    """Run the conformance checks from a test. A failure raises `AssertionError` with the smallest problem.

    A constraint or a cost term may stand in place of the solver.
    """
    __tracebackhide__ = True
    verdict = run_checks(solver, plugins)
    if not verdict.passed:
        raise AssertionError(str(verdict))
    return verdict


def run_checks(solver: Any, plugins: Iterable[Plugin] = ()) -> Verdict:
    registry = load_registry(plugins)
    if kind := _kind_of_term(solver, registry):
        return _term_verdict(registry.create(kind, solver), registry)
    spec = registry.spec(solver)
    with Runner(registry, 1) as first, Runner(registry, 1) as second:
        suite = _Suite(Trials(registry, spec, (first, second)), frozenset(spec.solver.features))
        suite.run()
    return Verdict(spec.text, _checks(CHECKS, suite.faults, suite.skipped, spec.text, registry))


def _kind_of_term(given: object, registry: Registry) -> str | None:
    """A name that a solver has too means the solver."""
    if isinstance(given, str):
        kinds = registry.kinds_named(given.partition(":")[0].strip())
    else:
        kinds = {kind_of(given if isinstance(given, type) else type(given))}
    return None if "solver" in kinds else min(kinds & {"constraint", "cost term"}, default=None)


def _term_verdict(term: Constraint | CostTerm, registry: Registry) -> Verdict:
    faults = {fault.check: fault for fault in term_faults(term, registry)}
    later = list(dropwhile(lambda name: name not in faults, TERM_CHECKS))
    skipped = dict.fromkeys(later, "mend the failure first")
    return Verdict(str(term), _checks(TERM_CHECKS, faults, skipped, None, registry))


def _checks(
    names: Iterable[str],
    faults: dict[str, Fault],
    skipped: dict[str, str],
    solver: str | None,
    registry: Registry,
) -> tuple[Check, ...]:
    files = [os.path.relpath(file.path) for file in registry.files]
    return tuple(
        Check(name, "failed", fault.message, FailingProblem.of(fault, solver, files))
        if (fault := faults.get(name))
        else Check(name, "skipped" if name in skipped else "passed", skipped.get(name))
        for name in names
    )


class _Suite:
    def __init__(self, trials: Trials, features: frozenset[str]) -> None:
        self._trials, self._features = trials, features
        self._small = cases.small_cases(features)
        self.faults: dict[str, Fault] = {}
        self.skipped: dict[str, str] = {}

    def run(self) -> None:
        varied = cases.varied_cases(self._features)
        todo = [*self._small, *varied, *cases.large_cases(self._features)]
        for case in tracked(todo, len(todo), "Checking"):
            for fault in self._trials.faults(case, needs_plan=case in self._small):
                self._note(fault)
            # After a crash or a late run, each further run could cost a new worker or a long wait.
            is_late = "time_limit" in self.faults
            if self._trials.outcomes[case].status == "crash" or (is_late and case in self._small):
                self.skipped = dict.fromkeys(CHECKS, "mend the failure first")
                return
            if is_late:
                break
        for fault in self._declined():
            self.faults.setdefault(fault.check, fault)
        self._repeat([case for case in self._small if self._is_quick(case)][::2] + varied)
        if not any(outcome.facings is not None for outcome in self._trials.outcomes.values()):
            self.skipped = dict.fromkeys(CHECKS, "it gave no plan to judge")

    def _is_quick(self, case: Case) -> bool:
        outcome = self._trials.outcomes[case]
        return outcome.facings is not None and outcome.seconds < _QUICK

    def _note(self, fault: Fault) -> None:
        # A solver that fails on plain problems fails on those with features too, for the same reason.
        if fault.check == "features" and "feasible" in self.faults:
            self.skipped["features"] = "mend feasible first"
        elif fault.check not in self.faults:
            self.faults[fault.check] = shrink(fault, partial(self._retry, fault))

    def _retry(self, fault: Fault, case: Case) -> Fault | None:
        found = self._trials.faults(case, needs_plan=fault.time_limit != SHORT)
        return next((again for again in found if again.check == fault.check), None)

    def _declined(self) -> Iterator[Fault]:
        """A solver may decline some problems, but not all, nor all that have a feature which it declares."""
        for feature in (None, *sorted(self._features)):
            tried = [case for case in self._small if feature is None or feature in case.problem.features]
            outcomes = [self._trials.outcomes[case] for case in tried]
            if all(outcome.status == "unsupported" for outcome in outcomes):
                what = f"declares {feature} but declines every problem with it" if feature else "declines all"
                yield Fault(
                    "features" if feature else "feasible", f"it {what}: {outcomes[0].message}", tried[0], None
                )

    def _repeat(self, chosen: list[Case]) -> None:
        for case in chosen:
            if fault := self._trials.unrepeated(case):
                if fault.hangs:
                    self.skipped["repeatable"] = fault.message
                else:
                    self.faults["repeatable"] = shrink(fault, self._repeats_badly)
                return

    def _repeats_badly(self, case: Case) -> Fault | None:
        fault = self._trials.unrepeated(case)
        return None if fault and fault.hangs else fault
