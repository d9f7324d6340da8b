"""Of the plans that differ only in shelves on which products do equally well, one with the fewest moves."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints, Plan, Problem, Run
from shelfspace_exact.proof.record import Record
from shelfspace_exact.proof.search import lowest_bound
from shelfspace_exact.proof.ways import Ways

_WORK = 5e7


class _Moves(Record):
    """Its objective is the number of changes, among the plans that cost no more than `dearest`."""

    dearest: float

    def objectives(self, facings: Ints, shelves: Ints) -> Floats:
        changes = self.problem.changed(np.arange(facings.shape[-1]), facings, shelves).sum(axis=-1)
        return np.where(super().objectives(facings, shelves) <= self.dearest, changes, np.inf)

    def _improved(self, plan: Plan) -> None:
        self.ceiling = self.objective - 1 + 1e-6


def as_good(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """By product and shelf: whether its facings do as well there. `plan` has the shelf -1 for no facing."""
    products, shelves = np.meshgrid(*map(np.arange, problem.shelf_max_facings.shape), indexing="ij")
    facings, own = plan.facings[products], (np.arange(len(products)), plan.shelves.clip(0))
    is_way = (problem.shelf_min_facings <= facings) & (facings <= problem.shelf_max_facings) & (facings > 0)
    for values in (problem.costs(products, facings, shelves), problem.spill(products, facings, shelves)):
        is_way &= values <= values[own][:, None] + 1e-14 * abs(problem.empty_objective)
    is_way[own] = True
    return is_way


def fewest_moves(problem: Problem, plan: Plan, dearest: float, run: Run) -> Plan:
    products, shelves = as_good(problem, plan).nonzero()
    facings = plan.facings[products]
    shelves = np.where(facings > 0, shelves, -1)
    moves = problem.changed(products, facings, shelves)
    ways = Ways.listed(problem, products, facings, shelves, moves.astype(np.float64))
    record = _Moves(problem, ways, plan, run, _WORK)
    record.dearest = dearest
    record.offer(plan.facings, plan.shelves)
    lowest_bound(record, None)
    return replace(record.plan or plan, bound=plan.bound)
