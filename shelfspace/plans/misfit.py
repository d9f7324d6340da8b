"""Why the present plan cannot stay: it no longer fits the shelves, or it breaks a rule."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from shelfspace.clock import Clock
from shelfspace.errors import Infeasible, NoPlanFound
from shelfspace.model import sums
from shelfspace.model.arrays import Flags, Ints
from shelfspace.model.problem import Problem
from shelfspace.reports.wording import counted, listed

_PACKING_SECONDS = 0.5
_LISTED = 3


def present_fault(problem: Problem) -> str | None:
    """One sentence, or None if there is no present plan or nothing is known against it."""
    if (present := problem.present) is None:
        return None
    facings, count = present.facings, len(problem.shelves)
    known = np.full(facings.size, -1) if present.shelves is None else present.shelves
    # By product and shelf: where it may be standing today.
    places = (known[:, None] == np.arange(count)) | (known < 0)[:, None]
    possible = places & (problem.shelf_min_facings <= facings[:, None])
    possible &= facings[:, None] <= problem.shelf_max_facings
    strays = np.flatnonzero(np.where(facings > 0, ~possible.any(axis=1), problem.required))
    too_large, breaches = _breaches(problem, facings, places, strays)
    if misfits := [*_overflows(problem, facings, places), *too_large]:
        return f"The present plan no longer fits: {'; '.join(misfits)}."
    is_placed = (places.sum(axis=1) == 1)[facings > 0].all()
    if not (is_placed or strays.size or _can_be_packed(problem, facings, possible)):
        return "The present plan no longer fits: its facings cannot be divided among the shelves."
    if problem.constraints:
        usage = problem.usage(np.arange(facings.size)[:, None], facings[:, None], np.arange(count))
        over = np.flatnonzero(np.where(places, usage, np.inf).min(axis=2).sum(axis=1) > problem.allowance)
        breaches += [
            f"it does not keep {rule}" for rule in dict.fromkeys(str(sums.owners(problem)[r]) for r in over)
        ]
    return f"The present plan no longer fits the rules: {'; '.join(breaches)}." if breaches else None


def _overflows(problem: Problem, facings: Ints, places: Flags) -> Iterator[str]:
    needs = facings.astype(object) * problem.widths  # Python's integers cannot overflow.
    is_placed = places.sum(axis=1) == 1
    excesses = [
        f"{problem._length(excess)}{f' on {name}' * (len(problem.shelves) > 1)}"
        for shelf, (name, width) in enumerate(
            zip(problem.shelves, problem.shelf_widths.tolist(), strict=True)
        )
        if (excess := needs[places[:, shelf] & is_placed].sum() - width) > 0
    ]
    if excesses:
        yield f"it is too wide by {listed(excesses, 8)}"
    elif (excess := needs.sum() - problem.shelf_width) > 0:
        yield f"it is too wide by {problem._length(excess)} for all the shelves together"


def _breaches(problem: Problem, facings: Ints, places: Flags, strays: Ints) -> tuple[list[str], list[str]]:
    """What is said of the products that are too large for their place, and of those that break a rule."""
    too_large, breaches = [], []
    for product in strays[:_LISTED].tolist() if (limits := problem._details.facing_limits) else ():
        assert limits is not None
        count, own = int(facings[product]), places[product]
        where = f" on {problem.shelves[own.argmax()]}" if count and own.sum() == 1 < own.size else ""
        has = f"{problem.products[product]} has {counted(count, 'facing')}{where}"
        if breach := limits.breach(product, count, own):
            breaches.append(f"{has}, but {breach}")
        elif own.sum() > 1:
            too_large.append(f"{has}, which no shelf holds")
    if breaches and strays.size > _LISTED:
        breaches.append(f"so on for {counted(strays.size - _LISTED, 'more product')}")
    return too_large, breaches


def _can_be_packed(problem: Problem, facings: Ints, possible: Flags) -> bool:
    """False only on a proof."""
    fixed = np.broadcast_to(np.maximum(facings, 1)[:, None], possible.shape)
    as_is = replace(
        problem,
        required=facings > 0,
        shelf_min_facings=fixed,
        shelf_max_facings=fixed * possible,
        obstacle=None,
    )
    try:
        with suppress(NoPlanFound), Clock(_PACKING_SECONDS):
            _ = as_is.minimum_plan
    except Infeasible:
        return False
    return True
