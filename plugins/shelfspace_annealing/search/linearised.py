"""Under substitution no cost table describes the problem, but one comes close near any given plan."""

import numpy as np

import shelfspace
from shelfspace_annealing.search.table import Seating, Table, useful_part


class Linearised:
    """Substitution makes the objective Σ g(z, P), where P = Σ q(z) is the total spill."""

    def __init__(self, problem: shelfspace.Problem, alone: shelfspace.CostTable) -> None:
        """`alone` is the cost table without substitution."""
        peaks = np.maximum.reduceat(problem.spill(*alone.entries()), alone.start[:, 0])
        longest, usage = useful_part(
            problem, problem.tabulate(gained=problem.demand.mean * (peaks.sum() - peaks))
        )
        self._problem, self._entries = problem, longest.entries()
        self._spill, self._table = problem.spill(*self._entries), Table.of(problem, longest, usage)
        self.size = longest.costs.size

    def around(self, seating: Seating) -> Table:
        """A product's own cost at the gain that it has now, and what its spill does to the others' costs."""
        seating = self._table.within(seating)
        problem, plan, nudge = self._problem, self._table.entries(*seating), 1e-6
        products, facings, shelves = self._entries
        mean = problem.demand.mean
        gained = mean * np.maximum(self._spill[plan].sum() - self._spill[plan], 0)
        costs = problem.costs(products, facings, shelves, gained[products])
        slopes = (problem.costs(np.arange(plan.size), *seating, gained + nudge * mean) - costs[plan]) / nudge
        costs += (slopes.sum() - slopes)[products] * self._spill
        return self._table.with_costs(np.where(np.isinf(self._table.costs), np.inf, costs))
