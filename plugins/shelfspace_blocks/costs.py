"""Costs that add up over products, which is all that the kernels know, for problems where they do not."""

import numpy as np

from shelfspace import Floats, Ints, Plan, Problem

#: A toll rises by the first factor until its row has once been kept, and then moves by the others.
_LEAP, _RISE, _FALL = 3.0, 1.4, 1.2


class Costs:
    """Substitution is made linear around a plan. Each constraint has a toll on its usage."""

    def __init__(self, problem: Problem, near: Plan) -> None:
        self._problem, self._products = problem, np.arange(len(problem.products))
        self.is_coupled = "coupled" in problem.features
        if self.is_coupled:
            self.table = problem.tabulate(gained=2 * self._gained(near) + 0.1 * problem.demand.mean)
        else:
            self.table = problem.cost_table
        self.entries = self.table.entries()
        self.plain = self.table.costs.copy()
        self.usage = np.ascontiguousarray(problem.usage(*self.entries).T)
        self.tolls = np.zeros(problem.limits.size)
        self._was_kept = np.zeros(problem.limits.size, bool)
        steps = np.abs(np.diff(self.usage, axis=0))[self.entries[1][1:] > 0]
        #: What one facing typically adds to each sum, where it adds anything.
        self.grains = np.array([column[column > 0].mean() if column.any() else 1.0 for column in steps.T])
        if self.is_coupled:
            self._spills = problem.spill(*self.entries)
            self.linearise(near)

    @property
    def tolled(self) -> Floats:
        return self.plain + self.usage @ self.tolls

    def linearise(self, near: Plan) -> None:
        """Each product's cost at the demand that it gains there, and what its spill costs the others."""
        problem, products, gained = self._problem, self._products, self._gained(near)
        mean, places = problem.demand.mean, (near.facings, near.shelves)
        step = 1e-4 * (mean + gained) + 1e-12
        rise = problem.costs(products, *places, gained + step) - problem.costs(products, *places, gained)
        slopes, owners = mean * rise / step, self.entries[0]
        costs = problem.costs(*self.entries, gained[owners]) + (slopes.sum() - slopes)[owners] * self._spills
        self.plain = np.where(np.isinf(self.table.costs), np.inf, costs)

    def adjust_tolls(self, entries: Ints, worth: float) -> None:
        """Toward the tolls under which a plan like this one just keeps each row."""
        is_broken = self.usage[entries].sum(axis=0) > self._problem.allowance
        self._was_kept |= ~is_broken
        raised = np.maximum(self.tolls * np.where(self._was_kept, _RISE, _LEAP), 0.1 * worth / self.grains)
        self.tolls = np.where(is_broken, np.minimum(raised, 1e6 * worth / self.grains), self.tolls / _FALL)

    def kinds(self, shelves: Ints) -> list[int]:
        """A number for each of these shelves, the same where nothing tells two apart."""
        problem, numbers = self._problem, dict[tuple[object, ...], int]()
        kinds = []
        for shelf in shelves.tolist():
            own = self.entries[2] == shelf
            parts = (
                self.table.last[:, shelf],
                problem.units_per_facing[:, shelf],
                self.plain[own],
                self.usage[own],
            )
            key = (problem.shelf_widths[shelf], *(part.tobytes() for part in parts))
            kinds.append(numbers.setdefault(key, len(numbers)))
        return kinds

    def _gained(self, plan: Plan) -> Floats:
        spill = self._problem.spill(self._products, plan.facings, plan.shelves)
        return self._problem.demand.mean * np.maximum(spill.sum() - spill, 0)
