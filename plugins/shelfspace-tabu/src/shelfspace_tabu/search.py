"""The state of the search: a feasible plan, and the moves that are tabu."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import shelfspace

_NOBODY = -1


class Steps(NamedTuple):
    """One product's step a row, with what it adds to the objective and to the width used."""

    products: shelfspace.Ints
    facings: shelfspace.Ints
    costs: shelfspace.Floats
    widths: shelfspace.Ints
    tabu_until: shelfspace.Ints


class Search:
    def __init__(self, problem: shelfspace.Problem, rng: np.random.Generator, tenure: int, candidates: int):
        self._problem, self._rng, self._tenure, self._candidates = problem, rng, tenure, candidates
        self._start, self._last = problem.cost_table.start[:, 0], problem.cost_table.last[:, 0]
        self._fewest = problem.shelf_min_facings[:, 0]
        self.facings: shelfspace.Ints = problem.repair(problem.min_facings).facings
        self._no_drop_until, self._no_add_until = np.zeros((2, self.facings.size), np.int64)
        self._objective = self._lowest = self._total()

    def step(self, iteration: int) -> bool:
        """Make the best allowed move, and say whether it gave the best plan so far."""
        now, problem = self.facings, self._problem
        # An optional product steps between none and its minimum.
        fewer, more = np.where(now > self._fewest, now - 1, 0), np.maximum(now + 1, self._fewest)
        drops = self._steps(np.flatnonzero((fewer < now) & (fewer >= problem.min_facings)), fewer, True)
        adds = self._steps(np.flatnonzero(more <= self._last), more, False)

        rises = drops.costs[:, None] + adds.costs
        fits = drops.widths[:, None] + adds.widths <= problem.shelf_width - now @ problem.widths
        is_free = np.maximum(drops.tabu_until[:, None], adds.tabu_until) < iteration
        is_record = self._objective + rises < self._lowest - 1e-12 * abs(self._lowest)
        allowed = fits & (is_free | is_record) & (drops.products[:, None] != adds.products)
        if not allowed.any():
            return False
        drop, add = np.unravel_index(np.where(allowed, rises, np.inf).argmin(), rises.shape)
        for steps, chosen, undoing in ((drops, drop, self._no_add_until), (adds, add, self._no_drop_until)):
            if (product := steps.products[chosen]) != _NOBODY:
                now[product] = steps.facings[chosen]
                undoing[product] = iteration + self._rng.integers(1, 2 * self._tenure, endpoint=True)
        self._objective = self._total()
        is_best, self._lowest = self._objective < self._lowest, min(self._objective, self._lowest)
        return is_best

    def _steps(self, products: shelfspace.Ints, facings: shelfspace.Ints, dropping: bool) -> Steps:
        """The steps that cost least for their width, and a last row for taking none."""
        table, rows, now = self._problem.cost_table.costs, self._start[products], self.facings[products]
        costs = table[rows + facings[products]] - table[rows + now]
        widths = (facings[products] - now) * self._problem.widths[products]
        best = np.argsort(costs / np.abs(widths), kind="stable")[: self._candidates]
        products, until = products[best], self._no_drop_until if dropping else self._no_add_until
        return Steps(
            np.append(products, _NOBODY),
            np.append(facings[products], 0),
            np.append(costs[best], 0),
            np.append(widths[best], 0),
            np.append(until[products], 0),
        )

    def _total(self) -> float:
        return float(self._problem.cost_table.costs[self._start + self.facings].sum())
