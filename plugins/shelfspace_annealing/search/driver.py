"""Setting `anneal` up for a problem, and running it in stretches."""

import math
from typing import Literal

import numpy as np

import shelfspace
from shelfspace_annealing.best import best_plan, new_journal
from shelfspace_annealing.chance import first_state
from shelfspace_annealing.energy import first_objective, uncoupled
from shelfspace_annealing.oracle import Oracle
from shelfspace_annealing.pacing import stretches
from shelfspace_annealing.search.coupled import guided_start, series_near
from shelfspace_annealing.search.loop import CARRIED, advance, seat_all
from shelfspace_annealing.search.shelving import empty_shelving
from shelfspace_annealing.search.start import Rows, first_plan
from shelfspace_annealing.series import Spills

#: Up to this many products, a series that has not converged gives way to the exact objective.
_FEW_PRODUCTS = 12
SHARES = [0.1, 0.002]


def anneal(
    problem: shelfspace.Problem, run: shelfspace.Run, iterations: int | Literal["auto"] | None
) -> shelfspace.Plan:
    count, coupling, is_true = len(problem.products), uncoupled(), True
    if "coupled" in problem.features:
        spills = Spills(problem)
        rows, *start = guided_start(spills, run)
        coupling, is_true = series_near(spills, rows, start[0], start[1], run)
    else:
        rows = Rows.of(problem, problem.cost_table)
        start = list(first_plan(problem, rows))
        run.report(start[0], start[1], iteration=0)

    plan, journal = empty_shelving(count, problem.shelf_widths), new_journal(*start)
    seat_all(plan, rows, *start)
    oracle = None if is_true or count > _FEW_PRODUCTS else Oracle(problem, plan.facings, plan.shelves)
    coupling = oracle.coupling if oracle else coupling
    if iterations == "auto" or (iterations is None and math.isinf(run.time_left)):
        iterations = 20_000 if oracle else _usual_iterations(problem)

    carried = np.zeros(1, CARRIED)
    state = carried[0]
    state["random"], state["noise"] = (
        first_state(run.rng),
        1e-15 * np.abs(problem.values * problem.demand.mean).sum(),
    )
    state["objective"] = state["lowest"] = reported = first_objective(coupling)
    state["first_share"], state["last_share"] = SHARES
    recorded = 0
    for stop, state["k_max"], is_point in stretches(run, iterations, compress=True):
        advance(plan, rows, coupling, journal, carried, stop)
        if oracle:
            oracle.check()
        if state["lowest"] < reported or stop == state["k_max"]:
            run.report(*best_plan(journal), iteration=stop)
            reported = state["lowest"]
        if is_point:
            run.record(
                stop, temperature=state["temperature"], acceptance=state["accepted"] / (stop - recorded)
            )
            state["accepted"], recorded = 0, stop
    best = best_plan(journal)
    if not is_true and problem.objective(*start) < problem.objective(*best):
        return shelfspace.Plan(*start)
    return shelfspace.Plan(*best)


def _usual_iterations(problem: shelfspace.Problem) -> int:
    """On one shelf the start is nearly optimal; on several, each product must try each shelf many times."""
    if len(problem.shelves) == 1:
        return 100_000
    return min(max(1000 * problem.units_per_facing.size, 100_000), 1_000_000)
