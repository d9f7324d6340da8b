"""The core trusts no solver."""

import sys

import numpy as np
import pytest

import shelfspace
from shelfspace import Plan

TABLE = {
    "product": ["a", "b"],
    "width": [3.7, 2.5],
    "mean_daily_sales": [9, 9],
    "std_daily_sales": [0, 0],
    "days_to_delivery": [1, 1],
    "min_facings": [1, 0],
    "max_facings": [None, 2],
    "height": [30, 10],
}


def answering(answer, **shelves):
    class Fixed(shelfspace.Solver):
        name = "fixed"
        features = shelfspace.FEATURES

        def solve(self, problem, run):
            return answer(run) if callable(answer) else answer

    return shelfspace.solve(shelfspace.read_problem(TABLE, shelves=shelves or {"width": [13.6]}), Fixed)


@pytest.mark.parametrize("answer", [[3, 1], (3.0, 1.0), np.array([3, 1], np.uint8), Plan([3, 1], [0, 0])])
def test_a_plan_that_fills_the_shelf_exactly_is_scored_by_the_core(answer):
    result = answering(answer)
    assert (result.status, result.objective, result.lost_sales.tolist()) == ("feasible", 14, [6, 8])
    assert result.fill_rate.tolist() == pytest.approx([3 / 9, 1 / 9])


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ([1], "facings for 1 products, not for 2"),
        ([1.5, 1], '"a" has facings 1.5, which is not a whole number'),
        ([1, np.nan], "not a whole number"),
        ([1, np.inf], "not a whole number"),
        ([3, 2], "needs a width of 16.1 but the shelf is 13.6 wide"),
        ([2**62, 0], "overfull"),
        ([2, -1], "negative"),
        ([0, 1], "below its minimum of 1"),
        ([1, 3], "above its maximum of 2"),
        ("11", "not a list of numbers"),
        ({"a": 1, "b": 1}, "not a list of numbers"),
        ([[1], [1, 2]], "not a list of numbers"),
        (None, "reported no plan"),
        (Plan([3, 1], bound=14.001), "above the objective"),
        (Plan([3, 1], bound=np.nan), "not a number"),
        (Plan([3, 1], bound=np.inf), "above the objective"),
    ],
)
def test_an_answer_that_breaks_a_rule_is_invalid(answer, words):
    result = answering(answer)
    assert (result.status, result.objective, result.facings) == ("invalid", None, None)
    assert words in result.message


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ([1, 1], "does not say which shelf"),
        (Plan([1, 1], [0, 2]), "no shelf's index"),
        (Plan([1, 1], [1, 1]), "may not stand on shelf 2"),
        (Plan([2, 2], [0, 0]), "shelf 1 is 10 wide"),
    ],
)
def test_each_shelf_is_checked(answer, words):
    assert words in answering(answer, width=[10, 10], height=[30, 20]).message


@pytest.mark.parametrize(
    ("bound", "status"), [(14 - 1e-7, "feasible"), (14 - 1e-9, "optimal"), (14 + 1e-9, "optimal")]
)
def test_optimal_means_a_bound_within_the_tolerance(bound, status):
    assert answering(Plan([3, 1], bound=bound)).status == status


@pytest.mark.parametrize(
    ("excess", "status"), [(1e-7, "optimal"), (1e-6, "feasible"), (1.39999e-5, "feasible")]
)
def test_a_bound_that_is_off_by_an_engines_tolerance_is_weakened(excess, status):
    result = answering(Plan([3, 1], bound=14 + excess))
    assert result.status == status
    assert 14 - 1.4e-5 <= result.bound <= 14


def test_a_bound_just_above_another_runs_plan_is_weakened_and_proves_nothing():
    problem = shelfspace.read_problem(TABLE | {"width": [1, 1], "value": [1, 1 + 1e-6]}, shelf_width=2)

    class Engine(shelfspace.Solver):
        name = "engine"
        deterministic = True

        def solve(self, problem, run):
            return Plan([2, 0], bound=problem.objective([2, 0]))

    class Better(Engine):
        name = "better"

        def solve(self, problem, run):
            return [1, 1]

    engine, better = shelfspace.compare(problem, [Engine, Better], reference="none", jobs=1).to_dicts()
    assert (engine["status"], engine["reference_kind"]) == ("feasible", "bound")
    assert engine["reference"] < better["objective"] < engine["objective"]


def test_a_reported_plan_and_bound_stand_when_nothing_is_returned():
    def only_reports(run):
        run.report([1, 0], bound=13)
        run.report([3, 1], bound=12)

    result = answering(only_reports)
    assert (result.facings.tolist(), result.bound) == ([3, 1], 13)


def raising(error):
    def answer(run):
        raise error

    return answer


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        (raising(KeyError("x")), "error", "KeyError: 'x' ("),
        (lambda run: sys.exit(3), "error", "SystemExit: 3"),
        (raising(shelfspace.Unsupported("too big")), "unsupported", "too big"),
        (raising(shelfspace.Infeasible("no way")), "invalid", "the minimums fit"),
    ],
)
def test_what_a_solver_raises_becomes_a_status(answer, status, words):
    result = answering(answer)
    assert result.status == status
    assert words in result.message
