"""What the runs so far say about each candidate in one category."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from shelfspace.clock import latest
from shelfspace.model.arrays import Flags, Floats
from shelfspace.study.run_ledger import Entry, Ledger
from shelfspace.study.trial import Trial


@dataclass(frozen=True)
class Standing:
    """Each candidate's mean gap, infinite if it is ruled out, and its mean seconds."""

    gaps: Floats
    seconds: Floats
    #: The mean reference: a gap times this is lost units a day.
    scale: float


class Evidence:
    """Arrays by candidate, store and seed. NaN marks a run that has not been made, or that failed."""

    def __init__(self, ledger: Ledger, stores: Sequence[int], seeds: range) -> None:
        self.candidates, self.stores, self.seeds = ledger.candidates, stores, seeds
        self.references = [ledger.judged(index)[1] for index in stores]
        #: Whether any run has a plan for the store. The other stores say nothing about the candidates.
        self.is_scored = np.array([reference is not None for reference in self.references])
        self.scales = np.array([reference.scale if reference else np.nan for reference in self.references])
        shape = len(self.candidates), len(stores), len(seeds)
        self.is_made, self.is_wanted, self.is_planless = (np.zeros(shape, bool) for _ in range(3))
        #: Absolute gaps.
        self.excess = np.full(shape, np.nan)
        self.seconds = np.full(shape, np.nan)
        #: For a run that overran, the absolute gap of the best plan that it had reported in time.
        self.excess_at_limit = np.full(shape, np.nan)
        #: Whether any run has a plan for the store in time. Where none has, lateness is forgiven.
        self.is_attainable = np.zeros(len(stores), bool)
        #: How each candidate that failed did so.
        self.faults: dict[int, str] = {}
        for store, (index, reference) in enumerate(zip(stores, self.references, strict=True)):
            trials, limit = ledger.judged(index)[0], ledger.settings.limit
            self.is_attainable[store] = any(
                by in self.candidates and trial.objective is not None and not _is_late(trial, limit)
                for (by, _), trial in trials.items()
            )
            for number, candidate in enumerate(self.candidates):
                for draw, seed in enumerate(candidate.seeds(seeds)):
                    cell, trial = (number, store, draw), trials.get((candidate, seed))
                    self.is_wanted[cell], self.is_made[cell] = reference is not None, trial is not None
                    if trial is None or reference is None:
                        continue
                    self.seconds[cell], self.is_planless[cell] = trial.seconds, trial.objective is None
                    if trial.objective is None:
                        self.faults.setdefault(number, trial.status)
                    elif self.is_attainable[store] and _is_late(trial, limit):
                        self.faults.setdefault(number, "overran")
                        in_time = trial.progress[trial.progress[:, 0] <= limit, 2]
                        self.excess_at_limit[cell] = np.fmin.reduce(in_time, initial=np.nan) - reference.value
                    else:
                        self.excess[cell] = trial.objective - reference.value

    def entries(self, cells: Flags) -> list[Entry]:
        """The runs among `cells` that are still to be made."""
        return [
            Entry(
                self.stores[store], self.candidates[number], self.candidates[number].seeds(self.seeds)[draw]
            )
            for number, store, draw in np.argwhere(cells & ~self.is_made).tolist()
        ]

    @cached_property
    def is_complete(self) -> Flags:
        """By candidate and store."""
        return np.asarray((self.is_made | ~self.is_wanted).all(axis=2))

    @cached_property
    def store_excess(self) -> Floats:
        """Means by candidate and store. Where one has not run, its gap or its lag elsewhere stands in."""
        means = mean_over_seeds(self.excess)
        best = np.nan_to_num(np.fmin.reduce(means, axis=0))
        scale = np.isfinite(means) @ np.nan_to_num(self.scales)
        gap, lag = (_ratio(np.nansum(sums, axis=1), scale)[:, None] for sums in (means, means - best))
        means = np.where(np.isnan(means), np.minimum(gap * self.scales, best + lag * self.scales), means)
        means[list(self.faults)] = np.nan
        return np.where(np.isnan(means), np.inf, means)

    @cached_property
    def store_seconds(self) -> Floats:
        means = mean_over_seeds(np.where(np.isnan(self.excess), np.nan, self.seconds))
        best = np.nan_to_num(np.fmin.reduce(means, axis=0)).clip(1e-9)
        factor = _ratio(np.nansum(means, axis=1), np.isfinite(means) @ best)
        return np.nan_to_num(np.where(np.isnan(means), factor[:, None] * best, means))

    def standing(self, store: int | None = None) -> Standing:
        """In one store, or pooled over all, so that a store counts by the sales that it loses."""
        part = self.is_scored if store is None else [store]
        scale = float(self.scales[part].mean())
        gaps = self.store_excess[:, part].mean(axis=1) / scale
        return Standing(gaps, self.store_seconds[:, part].mean(axis=1), scale)


def mean_over_seeds(values: Floats) -> Floats:
    return _ratio(np.nansum(values, axis=2), np.isfinite(values).sum(axis=2))


def doubt(sample: Floats) -> float:
    """How far the true mean may lie to one side of the sample's, at 95%. NaNs are left out."""
    sample = sample[np.isfinite(sample)]
    if sample.size < 2:
        return np.inf
    return float(stdtrit(sample.size - 1, 0.95) * sample.std(ddof=1) / np.sqrt(sample.size))


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0)


def _is_late(trial: Trial, limit: float) -> bool:
    return trial.seconds > latest(limit)
