"""Setting `anneal` up for a problem, and running it in stretches."""

import math
from typing import Literal

import numpy as np

import shelfspace
from shelfspace import Ints, Plan
from shelfspace_annealing.best import best_plan, new_journal
from shelfspace_annealing.chance import first_bits
from shelfspace_annealing.energy import Coupling, first_objective, uncoupled
from shelfspace_annealing.oracle import Oracle
from shelfspace_annealing.pacing import stretches
from shelfspace_annealing.search.coupled import guided_start, series_near
from shelfspace_annealing.search.loop import CARRIED, advance, seat_all
from shelfspace_annealing.search.shelving import empty_shelving
from shelfspace_annealing.search.start import first_plan
from shelfspace_annealing.search.table import Table
from shelfspace_annealing.series import Spills

Budget = int | Literal["auto"] | None
#: Up to this many products, a series that has not converged gives way to the exact objective.
_FEW_PRODUCTS = 12
#: Setting substitution up cannot be interrupted, and takes about as long as so many cost tables.
_COUPLING_IN_TABLES = 10


def anneal(problem: shelfspace.Problem, run: shelfspace.Run, iterations: Budget) -> Plan:
    allowed, alone = run.time_left, problem.without_substitution().cost_table
    tabulating = allowed - run.time_left if math.isfinite(allowed) else 0
    table = Table.of(problem, alone)
    start = first_plan(problem, table, run)
    run.report(*start, iteration=0)
    if "coupled" not in problem.features:
        return _search(problem, run, iterations, table, start, uncoupled())
    if run.time_left < _COUPLING_IN_TABLES * tabulating:
        return Plan(*start)
    spills = Spills(problem, alone)
    table, start = guided_start(spills, start, run)
    if not run.time_left:
        return Plan(*start)
    series, converged = series_near(spills, table, start, run)
    is_usable = converged or len(problem.products) > _FEW_PRODUCTS
    found = _search(problem, run, iterations, table, start, series if is_usable else None)
    # A series that is only close may take a slightly worse plan for a better one.
    return min(found, Plan(*start), key=lambda plan: problem.objective(plan.facings, plan.shelves))


def _search(
    problem: shelfspace.Problem,
    run: shelfspace.Run,
    iterations: Budget,
    table: Table,
    start: tuple[Ints, Ints],
    coupling: Coupling | None,
) -> Plan:
    """The best plan seen from `start`. With `coupling` None, the exact objective judges each move."""
    plan, journal, oracle = empty_shelving(start[0].size, problem.shelf_widths), new_journal(*start), None
    seat_all(plan, table, *start)
    if coupling is None:
        oracle = Oracle(problem, plan.products["facings"], plan.products["shelf"])
        coupling = oracle.coupling
    if iterations == "auto" or (iterations is None and math.isinf(run.time_left)):
        iterations = 20_000 if oracle else _usual_iterations(problem)

    carried, recorded = np.zeros(1, CARRIED), 0
    state = carried[0]
    state["random"] = first_bits(run.rng)
    state["noise"] = 1e-15 * (problem.values @ problem.demand.mean)
    state["objective"] = state["lowest"] = reported = first_objective(coupling)
    for stop, state["k_max"], is_point in stretches(run, iterations, compress=True):
        advance(plan, table, coupling, journal, carried, stop)
        if oracle:
            oracle.check()
        if state["lowest"] < reported or stop == state["k_max"]:
            run.report(*best_plan(journal), iteration=stop)
            reported = state["lowest"]
        if is_point:
            acceptance = state["accepted"] / (stop - recorded)
            run.record(stop, temperature=state["temperatures"].max(), acceptance=acceptance)
            state["accepted"], recorded = 0, stop
    return Plan(*best_plan(journal))


def _usual_iterations(problem: shelfspace.Problem) -> int:
    """On one shelf the start is nearly optimal; on several, each product must try each shelf many times."""
    if len(problem.shelves) == 1:
        return 100_000
    return min(max(2000 * problem.units_per_facing.size, 100_000), 1_000_000)
