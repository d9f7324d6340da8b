"""Under substitution: a separable table that guides the moves, and the series that judges them."""

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.energy import Coupling
from shelfspace_annealing.search.start import first_plan
from shelfspace_annealing.search.table import Table
from shelfspace_annealing.series import Spills

_ROUNDS = 3
_SERIES_SIZES = (3, 9, 27)
_MOST_TERMS = 3_000_000


def guided_start(
    spills: Spills, best: tuple[Ints, Ints], run: shelfspace.Run
) -> tuple[Table, tuple[Ints, Ints]]:
    """Linearise the objective around the `best` plan, plan for that, and repeat while the plan improves."""
    problem, allowed = spills.problem, run.time_left
    table = Table.of(problem, spills.table)
    best = np.minimum(best[0], spills.table.last[np.arange(best[0].size), best[1]]), best[1]
    for _ in range(_ROUNDS):
        table = _linearised(spills, table, _entries(table, *best))
        if run.time_left < 0.8 * allowed:
            break
        plan = first_plan(problem, table, run)
        if not problem.objective(*plan) < problem.objective(*best):
            break
        run.report(*(best := plan), iteration=0)
    return table, best


def series_near(
    spills: Spills, table: Table, start: tuple[Ints, Ints], run: shelfspace.Run
) -> tuple[Coupling, bool]:
    """The series for the spills that a search from `start` may reach, and whether it converged."""
    plan, peaks = _entries(table, *start), spills.peaks
    total, reach = spills.spill[plan].sum(), np.sort(peaks)[-4:].sum() + np.sqrt(np.square(peaks).sum())
    low, high = max(total - reach, 0), min(total + reach, peaks.sum())
    return spills.expand(low, high, plan, _SERIES_SIZES, _MOST_TERMS, run)


def _entries(table: Table, facings: Ints, shelves: Ints) -> Ints:
    return table.rows["start"][np.arange(facings.size), shelves] + facings


def _linearised(spills: Spills, table: Table, plan: Ints) -> Table:
    """g(z, P₀) + q(z)·∂Σg/∂P: a product's own cost, and what its spill does to the others."""
    total, nudge = spills.spill[plan].sum(), 1e-5
    slope = (spills.costs(total + nudge, plan) - spills.costs(total, plan)).sum() / nudge
    costs = np.where(np.isinf(table.costs), np.inf, spills.costs(total) + slope * spills.spill)
    costs.flags.writeable = False  # As a table's are, so that each kernel has one signature.
    return table._replace(costs=costs)
