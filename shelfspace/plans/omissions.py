"""Why a product has no facing."""

from functools import cached_property
from typing import Any

import numpy as np

from shelfspace.model import sums
from shelfspace.model.arrays import Flags, Floats, Ints
from shelfspace.plans.insights import plan_of
from shelfspace.plans.solved import Solved
from shelfspace.reports.wording import listed


def reasons(result: Solved) -> dict[int, str]:
    """For each product without a facing, by its index."""
    if plan_of(result)[0].all():
        return {}
    omitted = _Omitted(result)
    return {product: omitted.reason(at) for at, product in enumerate(omitted.products.tolist())}


class _Omitted:
    """Each matrix is by omitted product and shelf, and speaks of the fewest facings that it could have."""

    def __init__(self, result: Solved) -> None:
        self._result, self._problem = result, result.problem
        problem, (self._facings, self._shelves) = result.problem, plan_of(result)
        self.products = np.flatnonzero(self._facings == 0)
        allowed = problem.shelf_max_facings[self.products] > 0
        self._fewest = problem.shelf_min_facings[self.products] * allowed
        self._needs = self._fewest * problem.widths[self.products, None]
        self._allowed, self._spare = allowed, self._beside_minimums()
        left = problem.shelf_widths - self._by_shelf(self._shelves, self._facings * problem.widths)
        # Among blocks, room on a shelf does not show that the product could stand there.
        self._fits = allowed & (self._needs <= left) & (problem.blocks is None)
        self._can: Any = (
            np.array([allowed, allowed & (self._needs <= self._spare), self._fits]).any(axis=2).T.tolist()
        )

    def reason(self, at: int) -> str:
        problem, product = self._problem, self.products[at]
        may_stand, has_room, fits_now = self._can[at]
        if not may_stand:
            return self._barred(product)
        if not has_room:
            shelf = np.where(self._allowed[at], self._needs[at] - self._spare, np.inf).argmin()
            need, spare = (problem._length(width) for width in (self._needs[at, shelf], self._spare[shelf]))
            return f"its minimum needs {need}, and the other minimums leave {spare}"
        if not problem.demand.mean[product] and not problem.demand.std[product]:
            return "it has no demand"
        shelves = self._allowed[at]
        if problem.constraints and not (shelves := shelves & ~self._broken[:, at].any(axis=0)).any():
            rows = np.flatnonzero((self._broken[:, at] & self._allowed[at]).any(axis=1))
            owners = sums.owners(problem)
            return f"a facing would break {listed(list(dict.fromkeys(str(owners[row]) for row in rows)))}"
        if fits_now and (fitting := np.flatnonzero(shelves & self._fits[at])).size:
            return self._passed_over(at, fitting)
        if problem.blocks:
            return "its block has no room that it would pay for"
        if self._result.status != "optimal":
            return "no room is left"
        return "making room would cost more than it saves" + ", or break a rule" * bool(problem.constraints)

    def _by_shelf(self, shelves: Ints, widths: Ints) -> Ints:
        totals = np.zeros(len(self._problem.shelves), np.int64)
        np.add.at(totals, shelves, widths)
        return totals

    def _beside_minimums(self) -> Ints:
        """The most width that each shelf can spare once the required facings stand."""
        problem = self._problem
        if not problem.required.any():
            return problem.shelf_widths
        homes, needs = problem.shelf_max_facings > 0, problem.min_facings * problem.widths
        confined = self._by_shelf(homes.argmax(axis=1), needs * (homes.sum(axis=1) == 1))
        in_all = min(problem.shelf_width - sum(needs.tolist()), int(problem.shelf_widths.max()))
        return np.minimum(problem.shelf_widths - confined, in_all)

    @cached_property
    def _resolved(self) -> tuple[Flags, Ints, Ints]:
        assert self._problem._details.facing_limits is not None
        return self._problem._details.facing_limits.resolve()

    def _barred(self, product: int) -> str:
        problem = self._problem
        if (limits := problem._details.facing_limits) is None:
            return "no shelf can take it"
        if limits.is_locked(product):
            return "it is locked without one"
        if not (fits := limits.fits(product)).any():
            return f"it fits no shelf, being {limits.misfit_words(product, ~fits)}"
        fewest, most = (matrix[product] for matrix in self._resolved[1:])
        if not (shelves := fits & (fewest <= most)).any():
            count = int(fewest[fits].min())
            needs = f"{limits.strictest_minimum(product, fits)} needs {count}, but " if count > 1 else ""
            return f"{needs}max_facings is {most.max()}"
        count = int(fewest[shelves].min())
        need, widest = count * int(problem.widths[product]), problem.shelf_widths[shelves].max()
        shelf = "the shelf" if shelves.size == 1 else "its widest shelf"
        what = "its minimum" if count > 1 else "a facing"
        return f"{what} needs {problem._length(need)}, and {shelf} is {problem._length(widest)} wide"

    @cached_property
    def _broken(self) -> Flags:
        """By row of the constraints too: whether adding the product to the plan would break it."""
        problem, products = self._problem, self.products[:, None]
        added: Floats = problem.usage(products, self._fewest, np.arange(len(problem.shelves)))
        added -= problem.usage(products, 0, 0)
        return added > (problem.allowance - sums.totals(problem, self._facings, self._shelves))[:, None, None]

    def _passed_over(self, at: int, shelves: Ints) -> str:
        problem, product = self._problem, int(self.products[at])
        saving = -min(
            problem.move_cost(self._facings, product, self._fewest[at, shelf], self._shelves, shelf)
            for shelf in shelves.tolist()
        )
        objective = float(self._result.objective or 0)
        if not problem.is_optimal(objective, objective - saving):
            return f"the solver left it out, though it fits and would save {saving:.3g} a day"
        if problem.cost_terms:
            return f"a facing would save no more than it adds in {listed(list(map(str, problem.cost_terms)))}"
        return "a facing would save nothing"
