"""The search for a solver's options, by Optuna's tree-structured Parzen estimator.

Every trial runs on the same problems and seeds. The sampler is seeded, so the same command asks for the
same runs, and a store that has them takes it to where it stopped.
"""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from statistics import fmean
from typing import Any

from shelfspace.errors import InputError
from shelfspace.progress import tracked
from shelfspace.study.candidates import Candidate
from shelfspace.study.ranges import Range, Space
from shelfspace.study.reference import Reference
from shelfspace.study.run_ledger import Entry, Ledger

DEFAULT_TRIALS = 50
#: The search's own seeds start here, far from any that a comparison or an evaluation takes.
FIRST_SEED = 1_000_000
#: The lowest of many noisy means is partly luck, so the best few meet again on more seeds.
_FINALISTS, _FINAL_SEEDS = 5, 4
_RUNS_A_SEED = 3


def require_optuna() -> Any:
    try:
        import optuna
    except ImportError:
        raise InputError(
            "Tuning needs Optuna: install the extra tune, as in pip install '.[tune]', or pip install optuna"
        ) from None
    return optuna


class Search:
    """On some problems of a ledger that is open."""

    def __init__(self, ledger: Ledger, indices: Sequence[int]) -> None:
        self._ledger, self.indices = ledger, indices
        most = ledger.settings.seeds
        self.seeds = range(FIRST_SEED, FIRST_SEED + min(most, math.ceil(_RUNS_A_SEED * most / len(indices))))
        self._final_seeds = range(FIRST_SEED, FIRST_SEED + _FINAL_SEEDS * len(self.seeds))
        #: Each stays as it was first found, so that all trials are scored alike.
        self._references: dict[int, Reference] = {}
        #: Each SPEC that was tried, with its score.
        self.scores: dict[Candidate, float] = {}

    def run(self, space: Space, trials: int) -> list[Candidate]:
        """The finalists, best first."""
        optuna = require_optuna()
        tried: dict[Candidate, float] = {}
        refusal = None
        with _quiet(optuna):
            study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0, multivariate=True))
            study.enqueue_trial(_start(space))
            for _ in tracked(range(trials), trials, f"Tuning {space.name}"):
                trial = study.ask()
                chosen = {
                    option: _suggested(trial, option, values) for option, values in space.searched.items()
                }
                try:
                    candidate = self._ledger.candidate(space.spec(chosen))
                except InputError as error:  # Options may be valid one by one, and not together.
                    refusal = error
                    study.tell(trial, math.inf)
                    continue
                tried[candidate] = self.score(candidate, self.seeds)
                study.tell(trial, tried[candidate])
        if refusal and not tried:
            raise refusal
        self.scores |= tried
        return sorted(sorted(tried, key=tried.__getitem__)[:_FINALISTS], key=self.final_score)

    def final_score(self, candidate: Candidate, indices: Sequence[int] | None = None) -> float:
        return self.score(candidate, self._final_seeds, indices)

    def score(self, candidate: Candidate, seeds: range, indices: Sequence[int] | None = None) -> float:
        """The mean gap. A run without a plan counts as an empty shelf, and one gap more."""
        ledger, indices = self._ledger, indices or self.indices
        entries = [Entry(index, candidate, seed) for index in indices for seed in candidate.seeds(seeds)]
        ledger.run(entries, "", "search")
        if unknown := [index for index in indices if index not in self._references]:
            ledger.run_references(unknown)
            self._references |= {index: found for index in unknown if (found := ledger.judged(index)[1])}
        gaps: dict[bool, list[float]] = {True: [], False: []}
        for index, _, seed in entries:
            if reference := self._references.get(index):
                objective = ledger.trials[index][candidate, seed].within(candidate.time_limit).objective
                if objective is None:
                    objective = max(reference.empty_objective, reference.value) + reference.scale
                gaps[reference.has_ratio].append((objective - reference.value) / reference.scale)
        return fmean(gaps[True] or gaps[False] or [math.inf])


def _suggested(trial: Any, option: str, values: Range | tuple[str, ...]) -> str:
    if not isinstance(values, Range):
        return trial.suggest_categorical(option, values)
    if values.is_whole:
        return str(trial.suggest_int(option, int(values.low), int(values.high), log=values.is_log))
    return values.text(trial.suggest_float(option, values.low, values.high, log=values.is_log))


def _start(space: Space) -> Mapping[str, object]:
    """The first trial has the defaults, where they are in range."""
    start: dict[str, object] = {}
    for option, values in space.searched.items():
        usual = space.usual.get(option, "")
        if isinstance(values, Range):
            with suppress(ValueError):
                if values.low <= float(usual) <= values.high:
                    start[option] = int(usual) if values.is_whole else float(usual)
        elif usual in values:
            start[option] = usual
    return start


@contextmanager
def _quiet(optuna: Any) -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            yield
    finally:
        optuna.logging.set_verbosity(level)
