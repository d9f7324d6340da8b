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
from shelfspace_annealing.search.tolls import Start, priced_start

Budget = int | Literal["auto"] | None
#: Setting substitution up cannot be interrupted, and takes about as long as so many cost tables.
_COUPLING_IN_TABLES = 10
_LINEARISATIONS = 3


@np.errstate(over="ignore", invalid="ignore")  # As compiled code does.
def anneal(problem: shelfspace.Problem, run: shelfspace.Run, iterations: Budget) -> Plan | None:
    """None if it meets no plan that keeps the constraints."""
    allowed = run.time_left
    alone, usage = useful_part(problem, problem.without_substitution().cost_table)
    tabulating = allowed - run.time_left if math.isfinite(allowed) else 0
    table, linearised = Table.of(problem, alone, usage), None
    best = Incumbent(problem, table, run)
    if present := present_plan(problem, table):
        best.consider(*present)
    start = priced_start(problem, table, best, run)
    if "coupled" in problem.features:
        if run.time_left < _COUPLING_IN_TABLES * tabulating:
            return best.plan
        linearised = Linearised(problem, alone)
        for _ in range(_LINEARISATIONS):
            table, before = linearised.around(best.seating or start.seating), best.objective
            start = priced_start(problem, table, best, run)
            if best.objective == before or run.time_left < 0.7 * allowed:
                break
    if not run.time_left:
        return best.plan

    start = Start(best.seating or start.seating, start.prices, start.tolls)
    _search(Annealer(problem, table, start, run), linearised, best, run, _count(problem, run, iterations))
    return best.plan


def _search(
    annealer: Annealer,
    linearised: Linearised | None,
    best: Incumbent,
    run: shelfspace.Run,
    iterations: int | None,
) -> None:
    recorded, accepted, has_news, followed, stop = 0, 0, False, best.objective, 0
    for stop, k_max, is_point in stretches(run, iterations, compress=True):
        temperature, more, is_fruitful = annealer.advance(stop, k_max)
        accepted, has_news = accepted + more, has_news or is_fruitful
        # Only the points are the same in every run, so nothing else may steer the search.
        if is_point:
            if has_news:
                best.consider(*annealer.harvest(), stop)
            run.record(stop, temperature=temperature, acceptance=accepted / (stop - recorded))
            recorded, accepted, has_news = stop, 0, False
            # A new table takes about as long as an iteration for each of its entries.
            if linearised and best.seating and best.objective < followed and linearised.size < stop < k_max:
                annealer.follow(linearised.around(best.seating), best.seating)
                followed = best.objective
    if has_news:
        best.consider(*annealer.harvest(), stop)


def _count(problem: shelfspace.Problem, run: shelfspace.Run, iterations: Budget) -> int | None:
    """On one shelf the start is nearly optimal; on several, each product must try each shelf many times."""
    if iterations != "auto" and (iterations or math.isfinite(run.time_left)):
        return iterations
    most = 100_000 if len(problem.shelves) == 1 else 1_500_000
    return min(5000 * problem.units_per_facing.size, most)
