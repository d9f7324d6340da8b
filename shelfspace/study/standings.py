"""A study's solvers among those whose results ship with its problems."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import TypedDict

from shelfspace.study.runs import Case

#: Mean gaps this close share a rank.
_TIE = 1e-9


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
    """Best first: by the number of problems with a plan, then by the mean gap."""
    gaps: dict[tuple[str, bool], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    sizes: dict[str, int] = defaultdict(int)
    cases = contested(cases)
    own = {by.name for case in cases for by, _, _ in case.runs}
    for case in cases:
        known, reference = case.problem.known, case.reference
        assert known
        assert reference
        sizes[known.family] += 1
        objectives: dict[tuple[str, bool], list[float | None]] = defaultdict(list)
        for by, _, trial in case.runs:
            objectives[by.name, False].append(trial.objective)
        objectives |= {(name, True): [objective] for name, objective in known.results if name not in own}
        for solver, values in objectives.items():
            of_family = gaps[solver][known.family]
            if None not in values:
                of_family.append(
                    (fmean(value or 0.0 for value in values) - reference.value) / reference.scale
                )
    rows = [
        Standing(
            solver=name,
            rank=0,
            is_shipped=is_shipped,
            problems=sum(map(len, by_family.values())),
            mean_gap=_mean([gap for found in by_family.values() for gap in found]),
            mean_gaps={family: _mean(by_family[family]) for family in sizes},
            incomplete=[family for family, size in sizes.items() if len(by_family[family]) < size],
        )
        for (name, is_shipped), by_family in gaps.items()
    ]
    for row in rows:
        row["rank"] = 1 + sum(_merit(other, _TIE) < _merit(row) for other in rows)
    return sorted(rows, key=lambda row: (row["rank"], row["is_shipped"], row["solver"]))


def _merit(row: Standing, handicap: float = 0.0) -> tuple[int, float]:
    return -row["problems"], math.inf if row["mean_gap"] is None else row["mean_gap"] + handicap


def _mean(values: list[float]) -> float | None:
    return fmean(values) if values else None
