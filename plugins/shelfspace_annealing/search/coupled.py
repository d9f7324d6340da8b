"""Under substitution: a separable table that guides the moves, and the objective that judges them."""

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.energy import Coupling
from shelfspace_annealing.search.start import Rows, first_plan
from shelfspace_annealing.series import Spills

_ROUNDS = 4
_SERIES_SIZES = (9, 27)


def guided_start(spills: Spills, run: shelfspace.Run) -> tuple[Rows, Ints, Ints]:
    """Plan for the table, linearise the objective around that plan, and repeat. Return the best round."""
    problem, allowed = spills.problem, run.time_left
    rows, lowest = Rows.of(problem, spills.table), np.inf
    facings, shelves = first_plan(problem, rows)
    for turn in range(_ROUNDS):
        objective = problem.objective(facings, shelves)
        if is_better := objective < lowest or not turn:
            lowest, best = objective, (facings, shelves)
            run.report(facings, shelves, iteration=0)
        if not is_better or (turn and run.time_left < 0.8 * allowed):
            break
        rows = _linearised(spills, rows, _entries(rows, facings, shelves))
        if turn < _ROUNDS - 1:
            facings, shelves = first_plan(problem, rows)
    return rows, *best


def series_near(
    spills: Spills, rows: Rows, facings: Ints, shelves: Ints, run: shelfspace.Run
) -> tuple[Coupling, bool]:
    """The series for the spills that a search from this plan may reach, and whether it converged."""
    plan, most = _entries(rows, facings, shelves), spills.peaks.sum()
    total, reach = spills.spill[plan].sum(), np.sort(spills.peaks)[-4:].sum() + most / 10
    return spills.expand(max(total - reach, 0), min(total + reach, most), plan, _SERIES_SIZES, run)


def _entries(rows: Rows, facings: Ints, shelves: Ints) -> Ints:
    return rows.start[np.arange(facings.size), shelves] + facings


def _linearised(spills: Spills, rows: Rows, plan: Ints) -> Rows:
    """g(z, P₀) + q(z)·∂Σg/∂P: a product's own cost, and what its spill does to the others."""
    total, nudge = spills.spill[plan].sum(), 1e-5
    slope = (spills.costs(total + nudge, plan) - spills.costs(total, plan)).sum() / nudge
    costs = np.where(np.isinf(rows.costs), np.inf, spills.costs(total) + slope * spills.spill)
    costs.flags.writeable = False  # As a table's are, so that each kernel has one signature.
    return rows._replace(costs=costs)
