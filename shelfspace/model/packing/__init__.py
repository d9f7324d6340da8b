"""A first feasible plan: the required facings, packed onto the shelves.

Where two greedy passes fail, three searches take turns: one finds a packing, one proves that there is
none, and one does either, given time. Turns are counted in work, so the plan is the same on any machine.
"""

from collections.abc import Callable, Sequence
from itertools import count
from time import perf_counter
from typing import NamedTuple

import numpy as np

from shelfspace.clock import running_clock
from shelfspace.errors import Infeasible, NoPlanFound
from shelfspace.model.arrays import Flags, Ints, frozen
from shelfspace.model.packing.exhaustion import exhaust
from shelfspace.model.packing.reshuffling import reshuffled, widest_first
from shelfspace.model.packing.scoring import refute
from shelfspace.model.packing.task import Task
from shelfspace.model.plan import NO_SHELF, Plan

#: Seconds to search where a run has no time limit.
_PATIENCE = 20.0
#: Reshuffles for each shelf that look for the smallest repair, and after which the scores get turns.
_STEPS_A_SHELF = 40
_STEPS_A_SCORING = 10
_LISTED = 5


class Words(NamedTuple):
    """How a message names things."""

    products: Sequence[str]
    shelves: Sequence[str]
    length: Callable[[int], str]


def minimum_plan(
    required: Flags, fewest: Ints, most: Ints, widths: Ints, shelf_widths: Ints, words: Words
) -> Plan:
    """`fewest` and `most` are the limits on facings, by product and shelf."""
    shelves = np.where(required, 0, NO_SHELF)
    if shelf_widths.size > 1 and required.any():
        allowed = most[required] > 0
        task = Task((fewest * widths[:, None])[required] * allowed, allowed, shelf_widths)
        shelves[required], is_refuted = _pack(task)
        if any(task.overflows(shelves[required])):
            names = [words.products[product] for product in np.flatnonzero(required).tolist()]
            repairs = _repairs(task, shelves[required], words._replace(products=names))
            if is_refuted:
                raise Infeasible(
                    "The minimum facings fit the total width but cannot be divided among the shelves: "
                    + repairs
                )
            raise NoPlanFound(
                f"found no way to divide the minimum facings among the shelves in time: allow more time,"
                f" {repairs}"
            )
    facings = fewest[np.arange(shelves.size), shelves] * required
    return Plan(frozen(facings), frozen(shelves))


def _pack(task: Task) -> tuple[Ints, bool]:
    """The placement with the least overflow that was found, and whether some overflow is proven."""
    for spread in (True, False):
        if not any(task.overflows(best := widest_first(task, spread))):
            return best, False
    clock = running_clock()
    now = (lambda: clock.seconds) if clock else perf_counter
    deadline = clock.limit if clock and clock.limit < np.inf else now() + _PATIENCE
    placements, packings, proofs = reshuffled(task, best), exhaust(task), refute(task)
    is_refuted = False
    for step in count():
        if (placement := next(placements)) is not best and not any(task.overflows(best := placement)):
            return best, False
        is_late = step >= _STEPS_A_SHELF * task.widths.size
        if not is_refuted:
            if isinstance(packing := next(packings, True), np.ndarray):
                return packing, False
            is_refuted = packing or (is_late and step % _STEPS_A_SCORING == 0 and next(proofs, False))
        if (is_refuted and is_late) or now() > deadline:
            break
    return best, is_refuted


def _repairs(task: Task, shelves: Ints, words: Words) -> str:
    """Two changes, either of which makes this overfull placement fit."""
    widenings, dropped = [], []
    for shelf, overflow in enumerate(task.overflows(shelves)):
        if overflow:
            widenings.append(f'"{words.shelves[shelf]}" by {words.length(overflow)}')
        here = np.flatnonzero(shelves == shelf)
        for product in here[np.argsort(-task.needs[here, shelf], kind="stable")]:
            if overflow > 0:
                dropped.append(f'"{words.products[product]}"')
                overflow -= int(task.needs[product, shelf])
    wider = "one shelf" if len(widenings) == 1 else f"{len(widenings)} shelves"
    fewer = "one product" if len(dropped) == 1 else f"{len(dropped)} products"
    return f"widen {wider} ({_listed(widenings)}) or require {fewer} fewer (such as {_listed(dropped)})"


def _listed(parts: list[str]) -> str:
    more = f" and {len(parts) - _LISTED} more" if len(parts) > _LISTED else ""
    return ", ".join(parts[:_LISTED]) + more
