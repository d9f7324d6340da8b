"""Setting the thesis's loop up for a problem, and running it in stretches."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

import shelfspace
from shelfspace import Floats, Ints
from shelfspace_annealing.best import best_plan, new_journal
from shelfspace_annealing.chance import first_bits
from shelfspace_annealing.energy import Coupling, first_objective
from shelfspace_annealing.oracle import Oracle
from shelfspace_annealing.pacing import Stretch, stretches
from shelfspace_annealing.series import Spills
from shelfspace_annealing.thesis.loop import CARRIED, PRODUCT, WINDOW, State, advance
from shelfspace_annealing.thesis.neighbour import MOVE
from shelfspace_annealing.thesis.schedule import WALK, compile_schedule
from shelfspace_annealing.thesis.solver import DEFAULT_ITERATIONS, ThesisAnnealing

__all__ = ["anneal", "compile_schedule", "walk_through"]

_SERIES_SIZES = (3, 9, 27, 81)
_MOST_TERMS = 30_000_000


def anneal(solver: ThesisAnnealing, problem: shelfspace.Problem, run: shelfspace.Run) -> Ints:
    iterations = solver.iterations or (None if math.isfinite(run.time_left) else DEFAULT_ITERATIONS)
    return walk_through(stretches(run, iterations, compress=False), solver, problem, run)


def walk_through(
    stops: Iterable[Stretch], solver: ThesisAnnealing, problem: shelfspace.Problem, run: shelfspace.Run
) -> Ints:
    state = _first_state(solver, problem, run)
    answer = best_plan(state.journal)[0] if solver.keep == "best" else state.facings
    run.report(answer, iteration=0)
    walk, schedule, oracle = state.walk[0], compile_schedule(solver), None
    if walk["step"] == 0:  # No move is feasible, so drawing again would never end.
        return answer.copy()
    if (energy := _tabulated(problem, state, run)) is None:
        oracle = Oracle(problem, state.facings, state.shelves)
        energy = np.frombuffer(b""), oracle.coupling
    costs, coupling = energy
    if coupling:
        state.carried["objective"] = first_objective(coupling)
    before = walk.copy()
    for stop, walk["k_max"], is_point in stops:
        advance(state, costs, coupling, schedule, stop)
        if oracle:
            oracle.check()
        if is_point:
            run.report(answer, iteration=stop)
            acceptance = (walk["accepted"] - before["accepted"]) / (stop - before["k"])
            run.record(stop, temperature=walk["temperature"], acceptance=acceptance, step=walk["step"])
            before = walk.copy()
    return answer.copy()


def _first_state(solver: ThesisAnnealing, problem: shelfspace.Problem, run: shelfspace.Run) -> State:
    """The minimum facings. The step is cut to the largest that some product can take."""
    fewest, most, widths = problem.min_facings, problem.max_facings, problem.widths
    products, walk, carried = np.zeros(fewest.size, PRODUCT), np.zeros(1, WALK), np.zeros(1, CARRIED)
    moves = np.zeros(2 * fewest.size, MOVE)
    products["facings"], moves["spare"][1::2] = fewest, most - fewest
    moves["width"][::2], moves["width"][1::2] = -widths, widths
    moves["rise"] = -np.inf
    room = problem.shelf_width - int(fewest @ widths)
    step = max(round(problem.shelf_width / widths.sum(dtype=np.float64)), 1) if solver.dynamic_step else 1
    walk["step"] = min(step, np.minimum(most - fewest, room // widths).max())
    carried[0] = (
        first_bits(run.rng),
        first_bits(run.rng),
        room,
        0,
        0,
        solver.dynamic_step,
        solver.keep == "best",
    )
    shelves, window = np.zeros(fewest.size, np.int64), np.zeros(WINDOW, np.int64)
    return State(products, moves, products["facings"], shelves, walk, carried, window, new_journal(fewest, 0))


def _tabulated(
    problem: shelfspace.Problem, state: State, run: shelfspace.Run
) -> tuple[Floats, Coupling | None] | None:
    """The costs and their coupling, with each product pointed at its row; None if they miss the true ΔE."""
    with suppress(shelfspace.Unsupported):  # The table would be too large.
        if "coupled" in problem.features:
            spills = Spills(problem, problem.without_substitution().cost_table)
            table = spills.table
            plan = table.start[:, 0] + state.facings
            coupling, is_true = spills.expand(0, spills.peaks.sum(), plan, _SERIES_SIZES, _MOST_TERMS, run)
        else:
            table, coupling, is_true = problem.tabulate(negligible=0), None, True
        if is_true:
            state.products["start"], state.products["last"] = table.start[:, 0], table.last[:, 0]
            return table.costs, coupling
    return None
