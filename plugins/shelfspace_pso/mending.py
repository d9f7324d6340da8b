"""A repair that knows the constraints and cost terms, which `Problem.repair` does not."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints, Plan, Problem, compiled

_SWEEPS = 40
#: What a broken limit's fine is multiplied by from sweep to sweep.
_ESCALATION = 2.5


class _Choices(NamedTuple):
    """What each product may do. Those of product i run from `first[i]` to `first[i + 1]`."""

    first: Ints
    costs: Floats
    shelves: Ints
    widths: Ints
    #: By choice and constraint.
    usage: Floats


class Mender:
    def __init__(self, problem: Problem) -> None:
        table = problem.without_substitution().cost_table
        products, facings, shelves = table.entries()
        usage = problem.usage(products, facings, shelves)
        saves = (
            -np.diff(np.minimum(table.costs, 1e300), prepend=0)
            > 1e-13 * np.abs(problem.values * problem.demand.mean)[products]
        )
        is_useful = saves | (np.diff(usage, prepend=0) < 0).any(axis=0)
        #: By product and shelf, the facings beyond which more would help neither the cost nor a constraint.
        self.last = np.maximum.reduceat(facings * is_useful, table.start.ravel()).reshape(table.last.shape)
        kept = np.flatnonzero((facings <= self.last[products, shelves]) & (table.costs < np.inf))
        self._problem, self._start, self._kept, self._facings = problem, table.start, kept, facings[kept]
        self._choices = _Choices(
            np.searchsorted(products[kept], np.arange(len(problem.products) + 1)),
            table.costs[kept],
            shelves[kept],
            (facings * problem.widths[products])[kept],
            np.array(usage[:, kept].T, order="C"),
        )
        # The first fines are far below what a unit of each limit is worth.
        spans = np.append(
            np.full(len(problem.shelves), problem.widths.mean()), np.ptp(usage[:, kept], axis=1)
        )
        self._fines = 1e-4 * (np.ptp(self._choices.costs) or 1.0) / np.where(spans > 0, spans, 1.0)

    def mend(self, facings: Floats | Ints, shelves: Floats | Ints | None) -> Plan:
        """A stack of plans that fit the shelves, from a stack of any numbers. Most keep the constraints."""
        problem, products = self._problem, np.arange(len(self._problem.products))
        places = np.rint(np.clip(0 if shelves is None else shelves, 0, len(problem.shelves) - 1)).astype(int)
        places = np.where(self.last[products, places] > 0, places, self.last.argmax(axis=1))
        counts = np.rint(np.clip(facings, 0, self.last[products, places])).astype(np.int64)
        # Facings below a product's minimum are no choice, and give way to the next that is.
        chosen = np.searchsorted(self._kept, self._start[products, places] + counts)
        fit = _mend_each(
            self._choices, problem.shelf_widths, np.array(problem.allowance), self._fines, chosen
        )
        plans = Plan(self._facings[chosen], self._choices.shelves[chosen])
        if not fit.all():
            repaired = problem.repair(plans.facings[~fit], plans.shelves[~fit])
            plans.facings[~fit], plans.shelves[~fit] = repaired.facings, repaired.shelves
        return plans


@compiled
def _mend_each(
    choices: _Choices, widths: Ints, allowance: Floats, first_fines: Floats, plans: Ints
) -> NDArray[np.bool_]:
    """Fine each broken limit more and more, until products find it worth while to give way.

    Every other plan then takes up what is left: as that ignores substitution, it might spoil the best plan.
    Return whether each fits the shelves.
    """
    fit = np.empty(len(plans), np.bool_)
    for at in range(len(plans)):
        plan, room, slack, fines = plans[at], widths.copy(), allowance.copy(), first_fines.copy()
        for choice in plan:
            _take(choices, choice, 1, room, slack)
        for _ in range(_SWEEPS):
            is_broken = False
            for limit in range(len(fines)):
                if (room[limit] if limit < len(room) else slack[limit - len(room)]) < 0:
                    fines[limit] *= _ESCALATION
                    is_broken = True
            if is_broken or at % 2 == 0:
                _sweep(choices, plan, room, slack, fines, is_broken, at)
            if not is_broken:
                break
        fit[at] = True
        for left in room:
            fit[at] &= left >= 0
    return fit


@compiled("leaf")
def _take(choices: _Choices, choice: int, sign: int, room: Ints, slack: Floats) -> None:
    room[choices.shelves[choice]] -= sign * choices.widths[choice]
    for row in range(len(slack)):
        slack[row] -= sign * choices.usage[choice, row]


@compiled("leaf")
def _sweep(
    choices: _Choices, plan: Ints, room: Ints, slack: Floats, fines: Floats, is_mending: bool, offset: int
) -> None:
    """Give each product its cheapest choice: of those that lessen the fines, or else of those without any."""
    for turn in range(len(plan)):
        product = (turn + offset) % len(plan)
        own, most_fined, lowest = plan[product], np.inf, np.inf
        _take(choices, own, -1, room, slack)
        for step in range(choices.first[product] - 1, choices.first[product + 1]):
            choice = own if step < choices.first[product] else step
            shelf = choices.shelves[choice]
            fined = fines[shelf] * max(choices.widths[choice] - max(room[shelf], 0), 0)
            for row in range(len(slack)):
                fined += fines[len(room) + row] * max(choices.usage[choice, row] - slack[row], 0.0)
            if step < choices.first[product]:
                most_fined, lowest = fined, choices.costs[own] + fined
            elif (fined < most_fined if is_mending else fined == 0) and choices.costs[
                choice
            ] + fined < lowest:
                plan[product], lowest = choice, choices.costs[choice] + fined
        _take(choices, plan[product], 1, room, slack)
