"""Solving by a policy, with fallbacks."""

import logging
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

from shelfspace.errors import InputError
from shelfspace.extending.registry import Registry
from shelfspace.extending.spec import DEFAULT_SOLVER, Spec, split_spec
from shelfspace.model.chain import keys_of, slices_of
from shelfspace.model.problem import Problem
from shelfspace.policies.grouping import run_by_solver
from shelfspace.policies.policy import Choice, Policy, Rule
from shelfspace.progress import tracked
from shelfspace.reports.text import printable
from shelfspace.reports.wording import counted
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.runner import Runner
from shelfspace.tables import report_respellings, respellings

_MOST_HINTS = 20
_log = logging.getLogger("shelfspace")


class Dispatch:
    """A policy whose solvers have been looked up. Wrong options are errors; a missing solver is not."""

    def __init__(self, policy: Policy | str | os.PathLike[str], registry: Registry) -> None:
        self._source = "the policy" if isinstance(policy, Policy) else str(policy)
        self._policy = policy if isinstance(policy, Policy) else Policy.read(policy)
        #: Each SPEC's solver, or why it is missing.
        self._specs: dict[str, Spec | str] = {}
        for place, text in self._named():
            if text not in self._specs:
                try:
                    self._specs[text] = _look_up(registry, text)
                except InputError as error:
                    raise InputError(f"{self._source}, {place}: {error}") from None

    def _named(self) -> Iterator[tuple[str, str]]:
        lists: dict[str, Sequence[Choice | Rule]] = {
            "choices": self._policy.choices,
            "rules": self._policy.rules,
        }
        for kind, entries in lists.items():
            for number, entry in enumerate(entries, 1):
                yield f"{kind} number {number}, solver", entry.solver
                yield from ((f"{kind} number {number}, fallback", text) for text in entry.fallback)
        yield from (("fallback", text) for text in (*self._policy.fallback, DEFAULT_SOLVER))

    def solve(
        self, problems: Sequence[Problem], runner: Runner, seed: int, time_limit: float | None
    ) -> Iterator[tuple[Sequence[Problem], list[Outcome]]]:
        """Each slice of the problems with its outcomes, in order."""
        limit = self._policy.time_limit if time_limit is None else time_limit
        entries, tally = iter(self._entries(problems)), Counter[tuple[str, str]]()
        for part in slices_of(problems):
            yield part, self._in_waves(part, list(islice(entries, len(part))), runner, seed, limit, tally)
        for (text, what), count in tally.items():
            _log.warning("%s", printable(f"Falling back for {counted(count, 'problem')}: {text} {what}"))

    def _in_waves(
        self,
        problems: Sequence[Problem],
        entries: list[Choice | Rule | None],
        runner: Runner,
        seed: int,
        limit: float | None,
        tally: Counter[tuple[str, str]],
    ) -> list[Outcome]:
        """Each problem that is still without a plan goes on to its next solver."""
        queues = {index: self._queue(entry) for index, entry in enumerate(entries)}
        setbacks: dict[int, list[str]] = {}
        outcomes: dict[int, Outcome] = {}
        while queues:
            jobs = []
            for index, queue in list(queues.items()):
                for text in queue:
                    if isinstance(spec := self._specs[text], Spec):
                        jobs.append(Job(index, spec, seed, limit))
                        break
                    setbacks.setdefault(index, []).append(f"{text} is missing")
                    tally[text, f"is missing ({spec})"] += 1
                else:
                    del queues[index]
                    outcomes.setdefault(
                        index, Outcome(DEFAULT_SOLVER, seed, "error", "no solver is available")
                    )
            for number, outcome in tracked(run_by_solver(runner, problems, jobs), len(jobs), "Solving"):
                index, text = jobs[number].problem, jobs[number].spec.text
                reason = _reason(entries[index], setbacks.get(index), text, outcome.reason)
                outcomes[index] = replace(outcome, reason=reason)
                if outcome.facings is not None or outcome.status == "infeasible":
                    del queues[index]
                else:
                    what = (
                        "is unsupported"
                        if outcome.status == "unsupported"
                        else f"failed with {outcome.status}"
                    )
                    setbacks.setdefault(index, []).append(f"{text} {what} ({outcome.message})")
                    tally[text, what] += 1
        return [outcomes[index] for index in range(len(problems))]

    def _entries(self, problems: Sequence[Problem]) -> list[Choice | Rule | None]:
        keys = [(store, category or "") for store, category in keys_of(problems)]
        choices = self._choices(keys)
        entries: list[Choice | Rule | None] = []
        unseen: dict[str, None] = {}
        for index, (store, category) in enumerate(keys):
            entry = (
                choices.get((store, category)) or choices.get((store, None)) or choices.get((None, category))
            )
            if entry is None:
                unseen[category] = None
            entries.append(entry or self._rule(problems, index))
        unused = {category for _, category in choices if category} - {category for _, category in keys}
        for category in list(unseen)[:_MOST_HINTS]:
            for near in get_close_matches(category, unused, n=1, cutoff=0.8):
                hint = f'{self._source} has no choice for the category "{category}", but one for "{near}"'
                _log.warning("%s", printable(hint))
        return entries

    def _choices(self, keys: list[tuple[str | None, str]]) -> dict[tuple[str | None, str | None], Choice]:
        """By store and category as the problems spell them. Of two spellings, the problems' own counts."""
        own = {(choice.store, choice.category): choice for choice in self._policy.choices}
        spellings: list[dict[str, str]] = []
        for at, kind in enumerate(("store", "category")):
            known = dict.fromkeys(key[at] for key in keys)
            found = respellings((key[at] for key in own), known)
            spellings.append({name: spelling for name, spelling in found.items() if spelling in known})
            report_respellings(spellings[at], self._source, kind)
        stores, categories = spellings
        return {
            (store and stores.get(store, store), category and categories.get(category, category)): choice
            for (store, category), choice in own.items()
        } | own

    def _rule(self, problems: Sequence[Problem], index: int) -> Rule | None:
        rules = self._policy.rules
        if not rules or not rules[0].when:  # Spares a chain the building of its problems.
            return rules[0] if rules else None
        problem = problems[index]
        return next((rule for rule in rules if rule.holds(problem)), None)

    def _queue(self, entry: Choice | Rule | None) -> Iterator[str]:
        own = (entry.solver, *entry.fallback) if entry else ()
        return iter(dict.fromkeys((*own, *self._policy.fallback, DEFAULT_SOLVER)))


def _look_up(registry: Registry, text: str) -> Spec | str:
    name, _ = split_spec(text)
    try:
        registry.find("solver", name)
    except InputError as error:
        return str(error)
    return registry.spec(text)


def _reason(
    entry: Choice | Rule | None, setbacks: list[str] | None, solver: str, delegated: str | None
) -> str:
    if entry is None:
        text = "The policy has no choice or rule for this problem, so its fallback applies."
    else:
        because = f": {entry.reason.rstrip('.')}" if entry.reason and not setbacks else ""
        text = f"The policy chose {entry.solver} for {entry.scope}{because}."
    if setbacks:
        text += f" As {' and '.join(setbacks)}, the fallback {solver} ran."
    return f"{text} {delegated}" if delegated else text
