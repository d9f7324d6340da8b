"""A study's solvers among those whose results ship with its problems."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from statistics import fmean
from typing import TypedDict

from shelfspace.study.runs import Case

#: Gaps this close are equal.
_TIE = 1e-9
#: A solver's mean gap on each problem that it declares; None where some run had no plan.
Gaps = dict[int, float | None]


class Standing(TypedDict):
    solver: str
    rank: int
    #: False for a solver of the study.
    is_shipped: bool
    #: The problems on which it had a plan in every run. The gaps are over those.
    problems: int
    mean_gap: float | None
    mean_gaps: dict[str, float | None]
    #: The families in which it lacks some problem.
    incomplete: list[str]


def contested(cases: Iterable[Case]) -> list[Case]:
    """The problems that have shipped results, and that a solver of the study declares."""
    return [
        case
        for case in cases
        if case.problem.known and case.problem.known.results and case.reference
        if any(trial.status != "unsupported" for _, _, trial in case.runs)
    ]


def standings(cases: Iterable[Case]) -> list[Standing]:
    """A solver's rank is one more than the number that beat it, each on the problems that both declare."""
    cases = contested(cases)
    families = [case.problem.known.family for case in cases if case.problem.known]
    own = {by.name: None for case in cases for by, _, _ in case.runs}
    gaps: dict[str, Gaps] = defaultdict(dict, {name: {} for name in own})
    for number, case in enumerate(cases):
        for name, gap in _gaps(case, own):
            gaps[name][number] = gap
    rows = []
    for name, found in gaps.items():
        planned = {number: gap for number, gap in found.items() if gap is not None}
        of_family = {
            family: [gap for number, gap in planned.items() if families[number] == family]
            for family in families
        }
        rows.append(
            Standing(
                solver=name,
                rank=1 + sum(_beats(other, found) for other in gaps.values()) if found else len(gaps),
                is_shipped=name not in own,
                problems=len(planned),
                mean_gap=_mean(list(planned.values())),
                mean_gaps={family: _mean(values) for family, values in of_family.items()},
                incomplete=[
                    family for family, values in of_family.items() if len(values) < families.count(family)
                ],
            )
        )
    return sorted(rows, key=lambda row: (row["rank"], row["is_shipped"], row["solver"]))


def _gaps(case: Case, own: Container[str]) -> Iterator[tuple[str, float | None]]:
    if not (case.problem.known and (reference := case.reference)):
        return
    objectives = {name: [objective] for name, objective in case.problem.known.results if name not in own}
    for by, _, trial in case.runs:
        if trial.status != "unsupported":
            objectives.setdefault(by.name, []).append(trial.objective)
    for name, values in objectives.items():
        planned = [(value - reference.value) / reference.scale for value in values if value is not None]
        yield name, fmean(planned) if len(planned) == len(values) else None


def _beats(gaps: Gaps, other: Gaps) -> bool:
    """On more problems than it loses, or else by more plans, or else by the mean gap."""
    pairs = [(gap, other[number]) for number, gap in gaps.items() if number in other]
    plans = sum((theirs is None) - (ours is None) for ours, theirs in pairs)
    leads = [theirs - ours for ours, theirs in pairs if ours is not None and theirs is not None]
    wins = plans + sum((lead > _TIE) - (lead < -_TIE) for lead in leads)
    return (wins, plans, _mean(leads) or 0) > (0, 0, _TIE)


def _mean(values: list[float]) -> float | None:
    return fmean(values) if values else None
