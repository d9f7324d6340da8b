"""`exact` against OR-Tools' knapsack solvers, each facing being an item."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from ortools.algorithms.python import knapsack_solver

import shelfspace
from benchmarks.races.timing import Race, check_equal, solved, timed
from shelfspace_generated import generate

_BACKENDS = {
    "branch and bound": "KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER",
    "CP-SAT": "KNAPSACK_MULTIDIMENSION_CP_SAT_SOLVER",
    "divide and conquer": "KNAPSACK_DIVIDE_AND_CONQUER_SOLVER",
    "dynamic programming": "KNAPSACK_DYNAMIC_PROGRAMMING_SOLVER",
}
#: The last two keep to no time limit, and need items × width steps, so they sit out larger problems.
_MOST_STEPS = 5e7
_SECONDS = 15
#: OR-Tools takes whole profits.
_SCALE = 1e9


def or_tools(problem: shelfspace.Problem, backend: str, limit: float = _SECONDS) -> shelfspace.Ints | None:
    table = problem.cost_table
    products, facings, _ = table.entries()
    profits = np.rint(-np.diff(table.costs, prepend=0) * _SCALE).astype(np.int64)
    items = np.flatnonzero((facings > 0) & (profits > 0))
    solver = knapsack_solver.KnapsackSolver(getattr(knapsack_solver.SolverType, backend), "shelf")
    solver.set_time_limit(limit)
    solver.init(profits[items].tolist(), [problem.widths[products[items]].tolist()], [problem.shelf_width])
    solver.solve()
    taken = [solver.best_solution_contains(item) for item in range(items.size)]
    counts = np.bincount(products[items[taken]], minlength=len(problem.products))
    return counts if solver.is_solution_optimal() else None


def measure(data: Path) -> dict[str, Any]:
    figures = {}
    for count in (20, 200, 2000):
        pairs, winners = [], set()
        for seed in range(5):
            problem = generate(count, seed=seed)
            steps = problem.cost_table.costs.size * problem.shelf_width
            ours, objective = solved(problem, "exact", repeats=21)
            times: dict[str, float] = {}
            for name, backend in list(_BACKENDS.items())[: 4 if steps < _MOST_STEPS else 2]:
                limit = min(_SECONDS, 0.5 + min(times.values(), default=_SECONDS))
                seconds, facings = timed(partial(or_tools, problem, backend, limit))
                if facings is not None:
                    check_equal(objective, problem.objective(facings), 1e-7)
                    times[name] = (
                        timed(partial(or_tools, problem, backend), 11)[0] if seconds < 0.1 else seconds
                    )
            fastest = min(times, key=times.__getitem__, default="none in time")
            pairs.append((ours, times.get(fastest, _SECONDS)))
            winners.add(fastest)
        figures[count] = Race.of(pairs), ", ".join(sorted(winners))
    return {"exact": figures}
