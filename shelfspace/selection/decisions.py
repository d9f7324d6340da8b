"""The choices that a finished race supports, each with its reason."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shelfspace.model.arrays import Floats
from shelfspace.reports.wording import amount, counted, duration, listed, percent
from shelfspace.selection.evidence import Evidence, doubt
from shelfspace.selection.need import JITTER, Need
from shelfspace.selection.race import challengers
from shelfspace.selection.sampling import Sample
from shelfspace.study.run_ledger import Ledger


@dataclass(frozen=True)
class Decision:
    """For a category, or with a `store` an override. `solver` is None where every candidate failed."""

    store: str | None
    category: str | None
    solver: str | None
    reason: str
    gap: float | None = None
    absolute_gap: float | None = None
    seconds: float | None = None
    runs: int = 0
    runner_up: str | None = None
    runner_up_gap: float | None = None
    runner_up_seconds: float | None = None


def decide(ledger: Ledger, sample: Sample, seeds: range, need: Need) -> Iterator[Decision]:
    """The category's choice, then its overrides."""
    evidence = Evidence(ledger, sample.stores, seeds)
    standing = evidence.standing() if evidence.is_scored.any() else None
    leader = need.pick(standing.gaps, standing.seconds) if standing else None
    if leader is None:
        why = (
            f"every candidate failed: {_faults(evidence)}" if evidence.faults else "no candidate found a plan"
        )
        yield Decision(None, sample.category, None, why)
        return
    yield replace(_decision(evidence, None, leader, None, need), category=sample.category)
    keys = [ledger.keys[index] for index in sample.stores]
    for store, rival in challengers(evidence, leader, need):
        lead = evidence.store_excess[leader, store] - evidence.store_excess[rival, store]
        luck = [
            doubt(evidence.excess[number, store])
            for number in (leader, rival)
            if not evidence.candidates[number].spec.solver.deterministic
        ]
        if keys[store][0] is not None and keys.count(keys[store]) == 1 and lead > math.hypot(*luck):
            decision = _decision(evidence, store, rival, leader, need)
            yield replace(decision, store=keys[store][0], category=sample.category)


def _decision(evidence: Evidence, store: int | None, chosen: int, second: int | None, need: Need) -> Decision:
    standing, part = evidence.standing(store), slice(None) if store is None else slice(store, store + 1)
    gaps, seconds = standing.gaps, standing.seconds
    references = list(filter(None, evidence.references[part]))
    has_ratio = any(reference.has_ratio for reference in references)
    is_own = all(reference.is_own for reference in references)
    names = [candidate.spec.text for candidate in evidence.candidates]
    runs = np.isfinite(evidence.excess[:, part]).sum(axis=(1, 2)).tolist()
    if second is None:
        second = need.pick(np.where(np.arange(gaps.size) == chosen, np.inf, gaps), seconds)

    def figures(number: int) -> str:
        gap = percent(gaps[number]) if has_ratio else f"{amount(gaps[number] * standing.scale)} units a day"
        # One that left the race early is judged by the stores that it ran on.
        about = "" if evidence.is_complete[number, part].all() else "about "
        gap = "no gap known," if is_own else f"gap {about}{gap}"
        return f"{gap} in {duration(seconds[number])} over {counted(runs[number], 'run')}"

    kinds = {reference.kind for reference in references}
    against = (
        " (against a bound)"
        if "bound" in kinds
        else " (against the best plan known)" * ("best_known" in kinds and not is_own)
    )
    reason = f"{_merit(gaps, chosen, need)}: {figures(chosen)}{against}"
    reason += "; no runner-up" if second is None else f"; runner-up {names[second]}: {figures(second)}"
    if (
        second is not None
        and gaps[second] <= need.ceiling(gaps)
        and 0 < seconds[chosen] - seconds[second] <= JITTER
    ):
        reason += f"; times within {duration(JITTER)} count as equal"
    if (evidence.is_scored & ~evidence.is_attainable)[part].any():
        reason += "; no candidate kept to the time limit"
    if store is None and (faults := _faults(evidence, skip="unsupported")):
        reason += f"; ruled out: {faults}"
    decision = Decision(None, None, names[chosen], reason, runs=runs[chosen], seconds=float(seconds[chosen]))
    ratios = [float(gap) if has_ratio else None for gap in gaps]
    if not is_own:
        decision = replace(decision, gap=ratios[chosen], absolute_gap=float(gaps[chosen] * standing.scale))
    if second is None:
        return decision
    return replace(
        decision,
        runner_up=names[second],
        runner_up_gap=ratios[second],
        runner_up_seconds=float(seconds[second]),
    )


def _merit(gaps: Floats, chosen: int, need: Need) -> str:
    if need.is_within_max_gap(gaps[chosen]):
        return f"fastest within a gap of {percent(need.max_gap)}"
    is_tied = (gaps <= need.ceiling(gaps)).sum() > 1
    merit = f"fastest within {percent(need.tolerance)} of the lowest gap" if is_tied else "lowest lost sales"
    return merit if need.max_gap is None else f"no solver is within {percent(need.max_gap)}, so {merit}"


def _faults(evidence: Evidence, skip: str | None = None) -> str:
    faults = sorted(evidence.faults.items())
    return listed(
        [f"{evidence.candidates[number].spec.text} ({how})" for number, how in faults if how != skip]
    )
