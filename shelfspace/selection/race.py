"""The race: only candidates that might still be chosen get more runs.

Nobody is dropped for good. Who is in contention is worked out afresh in each round, so a candidate comes
back if the leader fails or its early runs were lucky.
"""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from shelfspace.model.arrays import Flags
from shelfspace.selection.evidence import Evidence, doubt
from shelfspace.selection.need import JITTER, Need
from shelfspace.selection.sampling import Sample
from shelfspace.study.run_ledger import Entry, Ledger

#: Fewer runs than this say too little about their own spread.
_FEW_RUNS = 3
_CLEARLY_SLOWER = 1.5


def race(ledger: Ledger, samples: Sequence[Sample], seeds: range, need: Need) -> None:
    """At the end each category's leader has run on all of its sampled stores, with all `seeds`."""
    rounds = dict(enumerate(samples))
    for number in count(1):
        asked = {
            key: _next_runs(Evidence(ledger, s.stores, seeds), s.pilot, need) for key, s in rounds.items()
        }
        rounds = {key: rounds[key] for key, entries in asked.items() if entries}
        if not rounds:
            return
        entries = sorted(
            (entry for part in asked.values() for entry in part), key=lambda entry: entry.problem
        )
        ledger.run(entries, f"Racing, round {number}")
        ledger.run_references(dict.fromkeys(entry.problem for entry in entries))


def _next_runs(evidence: Evidence, pilot: int, need: Need) -> list[Entry]:
    cells = np.zeros(evidence.is_made.shape, bool)
    cells[:, :pilot, 0] = True
    # A store on which the runs so far found no plan in time may need a solver that was left behind.
    cells[:, ~evidence.is_attainable & evidence.is_made.any(axis=(0, 2)), 0] = True
    if entries := evidence.entries(cells):
        return entries
    untried = np.asarray(~evidence.is_made.any(axis=(0, 2)))
    standing = evidence.standing() if evidence.is_scored.any() else None
    leader = need.pick(standing.gaps, standing.seconds) if standing else None
    if leader is None:
        cells[:, untried, 0] = standing is None
        return evidence.entries(cells)
    for number in {leader, *_contenders(evidence, leader, need)}:
        cells[number] = _more(evidence, number, untried)
    if entries := evidence.entries(cells):
        return entries
    for store, rival in challengers(evidence, leader, need):
        cells[rival, store] = evidence.is_wanted[rival, store]
    return evidence.entries(cells)


def _more(evidence: Evidence, number: int, untried: Flags) -> Flags:
    """Twice as many runs as a candidate has, on new stores before new seeds."""
    missing = evidence.is_wanted[number] & ~evidence.is_made[number]
    missing[untried, 0] = True
    place = missing.T.cumsum().reshape(missing.T.shape).T
    return missing & (place <= max(evidence.is_made[number].sum(), _FEW_RUNS - 1))


def _contenders(evidence: Evidence, leader: int, need: Need) -> Iterator[int]:
    standing = evidence.standing()
    gap, ceiling = standing.gaps[leader], need.ceiling(standing.gaps)
    for number in np.flatnonzero(np.isfinite(standing.gaps)).tolist():
        hope = min(_hope(evidence, number, leader), standing.gaps[number])
        could_be_better = not need.is_within_max_gap(gap) and hope < gap - need.tolerance
        is_slower = standing.seconds[number] > _CLEARLY_SLOWER * standing.seconds[leader] + JITTER
        if hope <= ceiling and (could_be_better or not is_slower):
            yield number


def _hope(evidence: Evidence, number: int, leader: int) -> float:
    """The lowest mean gap with which a candidate could plausibly end."""
    standing, excess = evidence.standing(), evidence.excess[number]
    runs = np.isfinite(excess).sum()
    # Were all its other runs to meet the reference. The best plan known can be beaten, so one run is too few.
    is_floor = all(reference is None or reference.kind != "best_known" for reference in evidence.references)
    hope = np.nansum(excess) / evidence.is_wanted[number].sum() if is_floor or runs > 1 else -np.inf
    if runs >= _FEW_RUNS:
        behind = excess - evidence.store_excess[leader][:, None]
        hope = max(hope, standing.gaps[leader] * standing.scale + np.nanmean(behind) - doubt(behind))
    return float(hope / standing.scale)


def challengers(evidence: Evidence, leader: int, need: Need) -> Iterator[tuple[int, int]]:
    """Each store in which the leader is not good enough, with the candidate that looks best there."""
    for store in np.flatnonzero(evidence.is_scored).tolist():
        standing = evidence.standing(store)
        rival = need.pick(standing.gaps, standing.seconds)
        if rival is not None and standing.gaps[leader] > need.ceiling(standing.gaps):
            yield store, rival
