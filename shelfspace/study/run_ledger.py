"""A study's runs: taken from the store where it has them, else made and stored."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from typing import NamedTuple, Self

from shelfspace.errors import InputError
from shelfspace.extending.registry import load_registry
from shelfspace.files import check_writable
from shelfspace.model.chain import keys_of
from shelfspace.model.problem import Problem
from shelfspace.progress import tracked
from shelfspace.running.outcome import Job, Outcome
from shelfspace.solving import observed_runner
from shelfspace.study.candidates import Candidate, Solvers, as_list, candidates
from shelfspace.study.comparison import Comparison
from shelfspace.study.entrant import Entrant
from shelfspace.study.environment import cpu, library_versions, machine_text
from shelfspace.study.facts import Facts
from shelfspace.study.fingerprints import Fingerprints
from shelfspace.study.problem_sets import Suite
from shelfspace.study.ranges import Space, has_range
from shelfspace.study.referees import Referees
from shelfspace.study.reference import Reference, Trials, judge
from shelfspace.study.runs import Case
from shelfspace.study.settings import DEFAULT_REFERENCE, Settings
from shelfspace.study.store import Role, Store, Use
from shelfspace.study.trial import Trial


class Entry(NamedTuple):
    """A run that a study asks for."""

    problem: int
    candidate: Candidate
    seed: int


class Ledger:
    """A context that holds the workers and the store. No run is made twice in it."""

    def __init__(self, problems: Sequence[Problem], solvers: Solvers, settings: Settings) -> None:
        self.registry = load_registry(settings.plugins)
        self.problems, self.keys, self.settings = problems, keys_of(problems), settings
        self.given = as_list(self.registry, solvers, problems)
        ranged = [s for s in self.given if isinstance(s, str) and has_range(s, self.registry)]
        #: The SPECs with a range, which give candidates only once they are searched.
        self.spaces = [Space.of(text, self.registry) for text in ranged]
        self.candidates = candidates(self.registry, [s for s in self.given if s not in ranged], settings)
        self._by_name = {by.name: by for by in self.candidates}
        self.referees = Referees(self.registry, settings)
        self.trials: defaultdict[int, dict[tuple[Entrant, int], Trial]] = defaultdict(dict)
        #: The runs that came from the store.
        self.reused: set[Entry] = set()
        self._searched: set[Entry] = set()
        self.store: Store | None = None
        #: Why the report could not be written. It is raised once the result has been shown.
        self.report_fault: InputError | None = None
        fingerprints = Fingerprints()
        self._problem_print = cache(lambda index: fingerprints.of_problem(problems[index]))
        self._solver_print = cache(lambda candidate: fingerprints.of_solver(candidate.spec))
        self.facts = cache(self._facts)
        self._judged: dict[int, tuple[Trials, Reference | None]] = {}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._runner = observed_runner(self.registry, self.settings.jobs, self.settings.cluster)
            stack.enter_context(self._runner)
            if self.settings.out is not None:
                self.store = Store(self.settings.out)
                stack.callback(self.store.close)
                check_writable(self.store.report)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def candidate(self, spec: str) -> Candidate:
        if spec not in self._by_name:
            (self._by_name[spec],) = candidates(self.registry, [spec], self.settings)
        return self._by_name[spec]

    def run(self, entries: Iterable[Entry], description: str, role: Role = "compared") -> None:
        self._make(self._lacking(entries, role), description)

    def run_with_references(self, entries: Iterable[Entry], description: str) -> None:
        """Run the entries, and the references of all problems."""
        indices, todo = range(len(self.problems)), self._lacking(entries, "compared")
        # One problem's reference would leave every other core idle, so it starts with the rest.
        if len(indices) == 1 and self.settings.jobs != 1:
            compared = {by.text for by in self.candidates}
            first = [
                entry for entry in self._next_references(indices) if entry.candidate.text not in compared
            ]
            todo = self._lacking(first, "reference") + todo
        self._make(todo, description)
        self.run_references(indices)

    def _lacking(self, entries: Iterable[Entry], role: Role) -> list[Entry]:
        """Take from the store what it has, and return the rest."""
        keys = {
            entry: self._key(entry) if self.store else ""
            for entry in entries
            if entry[1:] not in self.trials[entry.problem]
        }
        if role == "search":
            self._searched.update(keys)
        if self.store and keys:
            uses = (
                Use(key, self.facts(index), by, self._solver_print(by))
                for (index, by, _), key in keys.items()
            )
            self.store.note(list(uses), role)
        todo = []
        for entry, key in keys.items():
            if self.store and (stored := self.store.get(key)):
                self.reused.add(entry)
                self._add(entry, stored)
            else:
                todo.append(entry)
        return todo

    def _make(self, todo: list[Entry], description: str) -> None:
        jobs = [Job(index, by.spec, seed, by.time_limit, trace=True) for index, by, seed in todo]
        for number, outcome in tracked(self._runner.run(self.problems, jobs), len(jobs), description):
            self._add(todo[number], trial := Trial.of(outcome))
            self._keep(todo[number], trial, outcome)

    def run_references(self, indices: Iterable[int]) -> None:
        """Let the referees take turns on each problem, until one has said enough."""
        while entries := self._next_references(indices):
            self.run(entries, "References", "reference")
            indices = [entry.problem for entry in entries]

    def _next_references(self, indices: Iterable[int]) -> list[Entry]:
        if self.settings.reference == DEFAULT_REFERENCE:
            indices = [index for index in indices if not self.facts(index).known]
        return [
            Entry(index, referee, 0)
            for index in indices
            if (referee := self.referees.next_up(self.problems[index], self.judged(index)[0]))
        ]

    def forget_search(self) -> None:
        """Leave the runs of a search for options to the store, so that they are evidence for nothing."""
        for index, by, seed in self._searched:
            del self.trials[index][by, seed]
        self.reused -= self._searched
        self._searched.clear()
        self._judged.clear()

    def check_report(self) -> None:
        if self.report_fault:
            raise self.report_fault

    def judged(self, index: int) -> tuple[Trials, Reference | None]:
        """A problem's runs after each has been held against the others, and its reference."""
        if index not in self._judged:
            self._judged[index] = judge(self.facts(index), self.trials[index])
        return self._judged[index]

    def comparison(self, entries: Iterable[Entry]) -> Comparison:
        shown: dict[int, list[tuple[Entrant, int]]] = defaultdict(list)
        for index, by, seed in entries:
            shown[index].append((by, seed))
        cases = {index: Case.of(self.facts(index), self.trials[index], runs) for index, runs in shown.items()}
        return Comparison(cases, [machine_text(cpu(), library_versions())])

    def _facts(self, index: int) -> Facts:
        problem = self.problems[index]
        facts = Facts.of(problem, tuple(by.text for by in self.referees.line_up(problem)))
        return (
            replace(facts, known=self.problems.known.get(facts.problem_id))
            if isinstance(self.problems, Suite)
            else facts
        )

    def _add(self, entry: Entry, trial: Trial) -> None:
        self.trials[entry.problem][entry.candidate, entry.seed] = trial
        self._judged.pop(entry.problem, None)

    def _key(self, entry: Entry) -> str:
        index, by, seed = entry
        parts = (self._problem_print(index), self._solver_print(by), seed, by.time_limit)
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def _keep(self, entry: Entry, trial: Trial, outcome: Outcome) -> None:
        if self.store:
            spec = entry.candidate.spec
            store, category = self.keys[entry.problem]
            about = {
                "store": store,
                "category": category,
                "solver": spec.text,
                "options": spec.options,
                "package": spec.package,
                "version": spec.version,
                "seed": entry.seed,
                "time_limit": entry.candidate.time_limit,
                "facings": outcome.facings,
                "shelves": outcome.shelves,
            }
            self.store.put(self._key(entry), trial, about)
