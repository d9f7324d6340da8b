"""Every candidate's result on the problems that all of them ran on: what rules are learnt and judged by."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.policies.features import FEATURES
from shelfspace.selection.evidence import Evidence, mean_over_seeds
from shelfspace.selection.need import Need
from shelfspace.selection.sampling import Sample
from shelfspace.study.run_ledger import Ledger


@dataclass(frozen=True)
class Scoresheet:
    """A row a problem, and in the tables a column a candidate."""

    problems: Ints
    #: The number of each problem's category.
    groups: Ints
    features: Floats
    scales: Floats
    #: The gap of an empty shelf, or of the worst plan if that is larger: what a failure counts as.
    worst: Floats
    #: Mean gaps, infinite for a candidate that has not run, or had no plan in time.
    gaps: Floats
    seconds: Floats
    is_planless: Flags

    @classmethod
    def of(cls, ledger: Ledger, samples: Sequence[Sample], seeds: range) -> Self | None:
        """None if no problem has a plan."""
        rows = []
        for group, sample in enumerate(samples):
            evidence = Evidence(ledger, sample.stores[: sample.pilot], seeds)
            excess = np.fmin(evidence.excess, evidence.excess_at_limit)
            has_failed = (evidence.is_made & np.isnan(excess)).any(axis=2)
            means = np.where(has_failed, np.nan, mean_over_seeds(excess))
            seconds = np.nan_to_num(mean_over_seeds(evidence.seconds))
            for store, (index, reference) in enumerate(
                zip(evidence.stores, evidence.references, strict=True)
            ):
                if reference:
                    problem, scale = ledger.problems[index], reference.scale
                    gaps = np.where(np.isnan(means[:, store]), np.inf, means[:, store]) / scale
                    empty = (reference.empty_objective - reference.value) / scale
                    features = [float(feature(problem)) for feature in FEATURES.values()]
                    worst = gaps[np.isfinite(gaps)].max(initial=empty)
                    is_planless = evidence.is_planless[:, store].any(axis=1)
                    rows.append((index, group, features, scale, worst, gaps, seconds[:, store], is_planless))
        return cls(*map(np.array, zip(*rows, strict=True))) if rows else None

    def costs(self, need: Need) -> Floats:
        rows = zip(self.gaps, self.seconds, self.scales, self.worst, strict=True)
        return np.array([need.costs(*row) for row in rows])

    def rows(self, kept: Flags) -> Self:
        return type(self)(*(column[kept] for column in vars(self).values()))
