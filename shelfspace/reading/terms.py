"""From the user's SPECs and flags to constraints and cost terms."""

from collections.abc import Iterable, Sequence

from shelfspace.errors import FaultyTerm
from shelfspace.extending.changes import ChangeCost, MaxChanges
from shelfspace.extending.registry import Registry
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model.problem import Problem

_TRIED_PROBLEMS = 20


def constraints_of(given: object, max_changes: int | None, registry: Registry) -> tuple[Constraint, ...]:
    cap = [] if max_changes is None else [MaxChanges(int(max_changes))]
    return (*cap, *(registry.create("constraint", one) for one in _several(given)))


def cost_terms_of(given: object, change_cost: float | None, registry: Registry) -> tuple[CostTerm, ...]:
    charge = [ChangeCost(float(change_cost))] if change_cost else []
    return (*charge, *(registry.create("cost term", one) for one in _several(given)))


def _several(given: object) -> list[object]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def check_terms(problems: Sequence[Problem]) -> None:
    """Refuse a term that fails on every problem tried. One that fails on a few is those problems' error."""
    faults = []
    for index in range(min(len(problems), _TRIED_PROBLEMS)):
        try:
            problems[index]._try_terms()
        except FaultyTerm as fault:
            faults.append(fault)
        else:
            return
    raise faults[0]
