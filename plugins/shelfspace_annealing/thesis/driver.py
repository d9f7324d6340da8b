"""Setting the thesis's loop up for a problem, and running it in stretches."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

import shelfspace
from shelfspace import Floats, Ints, Plan
from shelfspace_annealing.chance import first_bits
from shelfspace_annealing.pacing import Stretch
from shelfspace_annealing.records import records
from shelfspace_annealing.thesis.bay import Bay, Product, first_bay, first_step
from shelfspace_annealing.thesis.best import best_plan, new_journal
from shelfspace_annealing.thesis.energy import Coupling, first_objective
from shelfspace_annealing.thesis.loop import advance
from shelfspace_annealing.thesis.neighbour import Move
from shelfspace_annealing.thesis.oracle import Oracle
from shelfspace_annealing.thesis.schedule import Schedule
from shelfspace_annealing.thesis.series import Spills
from shelfspace_annealing.thesis.sprint import BATCH, Offer, Test, sprint
from shelfspace_annealing.thesis.state import WINDOW, Carried, State
from shelfspace_annealing.thesis.walk import Walk

_SERIES_SIZES = (3, 9, 27, 81)
_MOST_TERMS = 30_000_000


class Variant(NamedTuple):
    schedule: Schedule
    dynamic_step: bool
    keep_best: bool


@np.errstate(over="ignore", divide="ignore", invalid="ignore")  # As compiled code does.
def walk_through(
    stops: Iterable[Stretch], variant: Variant, problem: shelfspace.Problem, run: shelfspace.Run
) -> Plan | Ints:
    """On one shelf the answer is the facings alone, as a subclass that builds on `solve` expects."""
    state, bay = _first_state(variant, problem, run)
    plan = state.products["facings"], state.products["shelf"]
    answer = best_plan(state.journal) if variant.keep_best else plan
    run.report(*answer, iteration=0)
    walk, oracle = state.walk, None
    if walk["step"][0]:  # Otherwise no move is feasible, and drawing again would never end.
        if (energy := _tabulated(problem, state, bay, run)) is None:
            oracle = Oracle(problem, *plan)
            energy = np.frombuffer(b""), oracle.coupling
        costs, coupling = energy
        if coupling:
            state.carried["objective"] = first_objective(coupling)
        recorded, accepted, shown = 0, 0, walk[["temperature", "accepted", "step"]]
        can_sprint = variant.schedule.is_falling and not (variant.dynamic_step or bay or coupling)
        offers, tests = records(Offer, len(state.moves)), records(Test, BATCH)
        for stop, walk["k_max"], is_point in stops:
            if can_sprint:
                sprint(state, offers, tests, costs, variant.schedule, stop)
            else:
                advance(state, bay, costs, coupling, variant.schedule, stop)
            if oracle:
                oracle.check()
            if is_point:
                run.report(*answer, iteration=stop)
                temperature, total, step = shown.item()
                acceptance = (total - accepted) / (stop - recorded)
                run.record(stop, temperature=temperature, acceptance=acceptance, step=step)
                recorded, accepted = stop, total
    return Plan(answer[0].copy(), answer[1].copy()) if bay else answer[0].copy()


def _first_state(
    variant: Variant, problem: shelfspace.Problem, run: shelfspace.Run
) -> tuple[State, Bay | None]:
    """The minimum facings. The step is cut to the largest that some product can take."""
    fewest, most, widths = problem.min_facings, problem.max_facings, problem.widths
    products, walk, carried = records(Product, fewest.size), records(Walk, 1), records(Carried, 1)
    moves, bay, room = records(Move, 2 * fewest.size), None, 0
    step = max(round(problem.shelf_width / widths.sum(dtype=np.float64)), 1) if variant.dynamic_step else 1
    if len(problem.shelves) > 1:
        bay = first_bay(problem, products)
        walk["step"] = first_step(bay, products, step)
    else:
        products["facings"], moves["limit"][::2], moves["limit"][1::2] = fewest, fewest, most
        moves["change"][::2], moves["change"][1::2] = -1, 1
        moves["width"] = moves["change"] * widths.repeat(2)
        room = problem.shelf_width - int(fewest @ widths)
        walk["step"] = min(step, np.minimum(most - fewest, room // widths).max())
    generators = first_bits(run.rng), first_bits(run.rng)
    carried[0] = (*generators, room, 0, 0, 0, variant.dynamic_step, variant.keep_best)
    window = np.zeros(WINDOW, np.int64)
    return State(products, moves, walk, carried, window, new_journal(products)), bay


def _tabulated(
    problem: shelfspace.Problem, state: State, bay: Bay | None, run: shelfspace.Run
) -> tuple[Floats, Coupling | None] | None:
    """The costs and their coupling, with each product pointed at its row; None if they miss the true ΔE."""
    own = np.arange(len(state.products)), state.products["shelf"]
    with suppress(shelfspace.Unsupported):  # The table would be too large.
        if "coupled" in problem.features:
            spills = Spills(problem, problem.without_substitution().cost_table)
            table = spills.table
            plan = table.start[own] + state.products["facings"]
            coupling, is_true = spills.expand(0, spills.peaks.sum(), plan, _SERIES_SIZES, _MOST_TERMS, run)
        else:
            table, coupling, is_true = problem.tabulate(negligible=0), None, True
        if is_true:
            state.products["start"], state.products["last"] = table.start[own], table.last[own]
            if bay:
                bay.places["start"], bay.places["last"] = table.start, table.last
            return table.costs, coupling
    return None
