"""Setting `anneal` up for a problem, and running it in stretches."""

import math
from typing import Literal

import numpy as np

import shelfspace
from shelfspace import Plan
from shelfspace_annealing.pacing import stretches
from shelfspace_annealing.search.annealer import Annealer
from shelfspace_annealing.search.incumbent import Incumbent
from shelfspace_annealing.search.linearised import Linearised
from shelfspace_annealing.search.start import present_plan
from shelfspace_annealing.search.table import Table, useful_part
from shelfspace_annealing.search.tolls import priced_start

Budget = int | Literal["auto"] | None
#: Setting substitution up cannot be interrupted, and takes about as long as so many cost tables.
_COUPLING_IN_TABLES = 10
_LINEARISATIONS = 3


@np.errstate(over="ignore", invalid="ignore")  # As compiled code does.
def anneal(problem: shelfspace.Problem, run: shelfspace.Run, iterations: Budget) -> Plan | None:
    """None if it meets no plan that keeps the constraints."""
    best = Incumbent(problem, run)
    _search(problem, run, iterations, best)
    return Plan(*best.seating) if best.seating else None


def _search(problem: shelfspace.Problem, run: shelfspace.Run, iterations: Budget, best: Incumbent) -> None:
    allowed = run.time_left
    alone, usage = useful_part(problem, problem.without_substitution().cost_table)
    tabulating = allowed - run.time_left if math.isfinite(allowed) else 0
    table, linearised = Table.of(problem, alone, usage), None
    if present := present_plan(problem, table):
        best.consider(*present)
    start = priced_start(problem, table, best, run)
    if "coupled" in problem.features:
        if run.time_left < _COUPLING_IN_TABLES * tabulating:
            return
        linearised = Linearised(problem, alone)
        for _ in range(_LINEARISATIONS):
            table, before = linearised.around(best.seating or start.seating), best.objective
            start = priced_start(problem, table, best, run)
            if best.objective == before or run.time_left < 0.7 * allowed:
                break
    if not run.time_left:
        return

    if iterations == "auto" or (iterations is None and math.isinf(run.time_left)):
        iterations = _usual_iterations(problem)
    annealer = Annealer(
        problem, table, start._replace(seating=table.within(best.seating or start.seating)), run
    )
    state, recorded, followed = annealer.state, 0, best.objective
    for stop, k_max, is_point in stretches(run, iterations, compress=True):
        annealer.advance(stop, k_max)
        # Only the points are the same in every run, so nothing else may steer the search.
        if is_point:
            _harvest(annealer, best)
            run.record(stop, temperature=state.temperature, acceptance=state.accepted / (stop - recorded))
            state.accepted, recorded = 0, stop
            # A new table takes about as long as an iteration for each of its entries.
            if linearised and best.seating and best.objective < followed and table.costs.size < stop < k_max:
                annealer.follow(linearised.around(best.seating))
                followed = best.objective
    if state.k > recorded:
        _harvest(annealer, best)


def _harvest(annealer: Annealer, best: Incumbent) -> None:
    facings, shelves = annealer.harvest()
    if facings.size:
        best.consider(facings, shelves, annealer.state.k)


def _usual_iterations(problem: shelfspace.Problem) -> int:
    """On one shelf the start is nearly optimal; on several, each product must try each shelf many times."""
    most = 100_000 if len(problem.shelves) == 1 else 1_500_000
    return min(5000 * problem.units_per_facing.size, most)
