"""The solvers that are run for a reference, and when one has said enough."""

import logging
from contextlib import suppress

from shelfspace.errors import InputError
from shelfspace.extending.registry import Registry, SolverLike
from shelfspace.model.problem import Problem
from shelfspace.study.candidates import Candidate
from shelfspace.study.reference import Trials
from shelfspace.study.settings import DEFAULT_REFERENCE, Settings

#: On the thesis's problem `milp` goes first: as it shares no code with `exact`, its proof is a check too.
_PLAIN, _OTHER = ("milp", "exact", "anneal"), ("exact", "milp", "anneal")
#: With blocks, `milp` proves up to about this many products, and beyond them gives poor plans.
_FEW_PRODUCTS = 15
_log = logging.getLogger("shelfspace")


class Referees:
    def __init__(self, registry: Registry, settings: Settings) -> None:
        def candidate(solver: SolverLike) -> Candidate:
            spec = registry.spec(solver)
            return Candidate.of(spec.text, spec, float(settings.reference_time_limit))

        self._named: list[Candidate] = []
        self._usual: dict[str, Candidate] = {}
        if settings.reference is None or settings.reference == "none":
            return
        if settings.reference != DEFAULT_REFERENCE:
            try:
                self._named = [candidate(settings.reference)]
            except InputError as error:
                raise InputError(f"--reference: {error}") from None
        for name in (*_PLAIN, "blocks"):
            with suppress(InputError):
                self._usual[name] = candidate(name)
        if not self._named and (missing := [name for name in _PLAIN if name not in self._usual]):
            _log.warning("Going on without %s as a reference: see shelfspace solvers", " or ".join(missing))

    def line_up(self, problem: Problem) -> list[Candidate]:
        """The user's own choice, then those that stand in for it, in turn."""
        names: tuple[str, ...] = _OTHER if problem.features else _PLAIN
        if problem.blocks:
            names = ("milp", "blocks") if len(problem.products) <= _FEW_PRODUCTS else ("blocks", "milp")
        usual = (self._usual.get(name) for name in names)
        named = [by.name for by in self._named]
        return self._named + [
            by
            for by in usual
            if by and by.name not in named and problem.features <= {*by.spec.solver.features}
        ]

    def next_up(self, problem: Problem, trials: Trials) -> Candidate | None:
        """Who is to run next. A bound ends the turns, and so does any plan of the user's own choice."""
        for referee in self.line_up(problem):
            if any(
                by.text == referee.text
                and trial.bound is not None
                and (trial.status == "optimal" or by.time_limit >= referee.time_limit)
                for (by, _), trial in trials.items()
            ):
                return None
            if (trial := trials.get((referee, 0))) is None:
                return referee
            if trial.status == "infeasible" or (referee in self._named and trial.objective is not None):
                return None
        return None
