"""From the user's SPECs and flags to constraints and cost terms."""

from collections.abc import Sequence

from shelfspace.errors import FaultyTerm
from shelfspace.extending.changes import ChangeCost, MaxChanges
from shelfspace.extending.registry import load_registry
from shelfspace.extending.terms import Constraint, CostTerm
from shelfspace.model import sums
from shelfspace.model.problem import Problem
from shelfspace.options.problems import ProblemOptions

_TRIED_PROBLEMS = 20


def terms_of(options: ProblemOptions) -> tuple[tuple[Constraint, ...], tuple[CostTerm, ...]]:
    if not options.has_terms:
        return (), ()
    create = load_registry(options.plugins).create
    cap = [] if options.max_changes is None else [MaxChanges(most=options.max_changes)]
    charge = [ChangeCost(each=options.change_cost)] if options.change_cost else []
    return (
        (*cap, *(create("constraint", given) for given in options.constraints)),
        (*charge, *(create("cost term", given) for given in options.costs)),
    )


def check_terms(problems: Sequence[Problem]) -> None:
    """Refuse a term that fails on every problem tried. One that fails on a few is those problems' error."""
    faults = []
    for index in range(min(len(problems), _TRIED_PROBLEMS)):
        try:
            sums.try_terms(problems[index])
        except FaultyTerm as fault:
            faults.append(fault)
        else:
            return
    raise faults[0]
