"""The model that anyone would write, with a binary for each product, shelf and number of facings."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

import shelfspace
from shelfspace import Floats, Ints


class Answer(NamedTuple):
    objective: float
    bound: float
    is_proven: bool


def _choices(problem: shelfspace.Problem) -> tuple[Ints, Ints, Ints, Floats]:
    products, facings, shelves = problem.cost_table.entries()
    costs = problem.cost_table.costs
    kept = ((facings > 0) | (shelves == 0)) & (costs < np.inf)
    return products[kept], facings[kept], shelves[kept], costs[kept]


def by_highs(problem: shelfspace.Problem, seconds: float, scale: float = 1.0) -> Answer:
    """SciPy's HiGHS. Its tolerances are absolute, so it is given the costs times `scale`."""
    products, facings, shelves, costs = _choices(problem)
    order = np.arange(costs.size)
    once = sparse.csr_array((np.ones(costs.size), (products, order)))
    load = sparse.csr_array((facings * problem.widths[products], (shelves, order)))
    found = optimize.milp(
        costs * scale,
        constraints=[(once, 1, 1), (load, 0, problem.shelf_widths)],
        integrality=1,
        bounds=(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if found.x is None:
        return Answer(np.inf, -np.inf, False)
    return Answer(float(costs[found.x > 0.5].sum()), found.mip_dual_bound / scale, found.status == 0)


def by_cp_sat(problem: shelfspace.Problem, seconds: float, scale: float) -> Answer:
    """OR-Tools' CP-SAT on one core, with the costs times `scale` rounded to whole numbers."""
    from ortools.sat.python import cp_model

    products, facings, shelves, costs = _choices(problem)
    model, widths = cp_model.CpModel(), facings * problem.widths[products]
    taken = np.array([model.new_bool_var("") for _ in costs], object)
    for product in range(len(problem.products)):
        model.add_exactly_one(taken[products == product])
    for shelf, width in enumerate(problem.shelf_widths.tolist()):
        here = shelves == shelf
        model.add(cp_model.LinearExpr.weighted_sum(list(taken[here]), widths[here].tolist()) <= width)
    whole = np.rint(np.minimum(costs * scale, 1e13)).astype(np.int64)
    model.minimize(cp_model.LinearExpr.weighted_sum(list(taken), whole.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    if (status := solver.solve(model)) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(np.inf, -np.inf, False)
    objective = float(costs[[solver.boolean_value(each) for each in taken]].sum())
    return Answer(objective, solver.best_objective_bound / scale, status == cp_model.OPTIMAL)
