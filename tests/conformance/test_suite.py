"""Each check has a solver with just the fault that it looks for."""

import ctypes
import itertools
import os
import random
import time
from functools import cache

import numpy as np
import pytest

import shelfspace
from shelfspace.conformance import cases, trials
from shelfspace.conformance.suite import run_checks

BUNDLED = [solver.name for solver in shelfspace.solvers() if solver.package == "shelfspace"]
_MADE_ONCE = {
    (module, name): cache(getattr(module, name))
    for module, name in [
        (cases, "small_cases"),
        (cases, "varied_cases"),
        (cases, "large_cases"),
        (trials, "best_plan"),
    ]
}


@pytest.fixture(autouse=True)
def _share_workers_and_cases(kept_workers, monkeypatch):
    for (module, name), remembered in _MADE_ONCE.items():
        monkeypatch.setattr(module, name, remembered)


class Minimal(shelfspace.Solver):
    name = "minimal"

    def solve(self, problem, run):
        return problem.minimum_plan


def failures(solve, **settings):
    solver = type("Faulty", (shelfspace.Solver,), {"name": "faulty", "solve": solve, **settings})
    return {check.name: check for check in run_checks(solver).checks if check.status == "failed"}


def product_count(check):
    return len(check.problem.products.splitlines()) - 1


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_solver_passes(name):
    assert shelfspace.check_solver(name).passed


def test_a_correct_solver_passes_all_six_unheard_by_observers():
    heard = []

    class Observer:
        @shelfspace.hookimpl
        def shelfspace_run_finished(self, result):
            heard.append(result)

    verdict = shelfspace.check_solver(Minimal, plugins=[Observer()])
    assert [check.status for check in verdict.checks] == ["passed"] * 6
    assert heard == []


def test_a_failure_fails_the_authors_test_with_the_problem():
    class OneEach(Minimal):
        def solve(self, problem, run):
            return [1] * len(problem.products)

    with pytest.raises(AssertionError, match=r"(?s)overfull.*P1,2,2,1,2\n.*FAILED +feasible"):
        shelfspace.check_solver(OneEach)


def test_a_fault_of_large_problems_is_shrunk_to_the_fewest_products_that_show_it(monkeypatch):
    monkeypatch.setattr("shelfspace.conformance.shrinking._SECONDS", 600)

    def solve(self, problem, run):
        return problem.min_facings[:14]

    found = failures(solve)
    assert list(found) == ["feasible"]
    assert product_count(found["feasible"]) == 15


def test_an_infeasible_plan_reported_on_the_way_fails():
    def solve(self, problem, run):
        run.report(problem.max_facings + 1)
        return problem.min_facings

    assert "run.report" in failures(solve)["feasible"].message


def test_a_crash_is_a_failed_check():
    assert "exited with code 7" in failures(lambda *_: os._exit(7))["feasible"].message


def test_declining_every_problem_fails():
    def solve(self, problem, run):
        raise shelfspace.Unsupported("not today")

    assert list(failures(solve)) == ["feasible"]


def some_product(problem, draw):
    facings = problem.min_facings.copy()
    room = problem.shelf_width - facings @ problem.widths
    if (fitting := np.flatnonzero((facings < problem.max_facings) & (problem.widths <= room))).size:
        facings[fitting[draw % fitting.size]] += 1
    return facings


@pytest.mark.parametrize(
    ("draw", "deterministic"),
    [
        (lambda *_: random.randrange(10**6), False),
        (lambda problem, _: random.Random(f"{os.getpid()} {problem.widths}").randrange(10**6), False),
        (lambda _, run: run.rng.integers(10**6), True),
    ],
    ids=["another generator", "differs between processes", "falsely deterministic"],
)
def test_chance_that_the_seed_does_not_govern_fails(draw, deterministic):
    found = failures(
        lambda _, problem, run: some_product(problem, draw(problem, run)), deterministic=deterministic
    )
    assert list(found) == ["repeatable"]


def test_ignoring_the_time_limit_on_a_large_problem_fails(monkeypatch):
    monkeypatch.setattr("shelfspace.conformance.shrinking._SECONDS", 0)

    def solve(self, problem, run):
        time.sleep(len(problem.products) > 100)
        return problem.min_facings

    assert list(failures(solve)) == ["time_limit"]


def test_a_hang_is_a_failed_check_and_the_rest_are_not_called_passed(monkeypatch):
    monkeypatch.setattr(trials, "HANG", 0.5)

    class Hangs(Minimal):
        def solve(self, problem, run):
            time.sleep(600)

    statuses = {check.name: check.status for check in run_checks(Hangs).checks}
    assert statuses.pop("time_limit") == "failed"
    assert set(statuses.values()) == {"skipped"}


def test_a_solver_that_uses_all_of_its_time_passes_but_is_not_called_repeatable(monkeypatch):
    monkeypatch.setattr(trials, "HANG", 3)

    class Anytime(Minimal):
        def solve(self, problem, run):
            while run.time_left > 0:
                time.sleep(0.01)
            return problem.min_facings

    statuses = {check.name: check.status for check in run_checks(Anytime).checks}
    assert statuses.pop("repeatable") == "skipped"
    assert set(statuses.values()) == {"passed"}


def test_one_slow_start_is_forgiven(tmp_path):
    mark = tmp_path / "imported"

    def solve(self, problem, run):
        if not mark.exists():
            mark.touch()
            time.sleep(1)
        return problem.min_facings

    assert failures(solve) == {}


def write_in_place(problem):
    problem.min_facings[0] += 0


def force_the_memory(problem):
    ctypes.memset(problem.values.ctypes.data, 0, 8)


@pytest.mark.parametrize(
    "change",
    [
        write_in_place,
        force_the_memory,
        lambda problem: setattr(problem, "substitution", 0.0),
        lambda problem: object.__setattr__(problem, "widths", problem.widths * 2),
        lambda problem: object.__setattr__(problem.demand, "std", problem.demand.std + 1),
        lambda problem: vars(problem).update(max_facings=problem.max_facings + 1),
    ],
    ids=["array", "memory", "attribute", "forced attribute", "demand", "cached value"],
)
def test_changing_the_problem_or_trying_to_fails(change):
    def solve(self, problem, run):
        change(problem)
        return problem.min_facings

    found = failures(solve)
    assert list(found) == ["unchanged"]
    assert product_count(found["unchanged"]) == 1


@pytest.mark.parametrize("share", [0.9, 1, 1.1], ids=["bound", "optimality", "above its own plan"])
def test_a_false_bound_fails(share):
    def solve(self, problem, run):
        return shelfspace.Plan(problem.min_facings, bound=share * problem.objective(problem.min_facings))

    assert list(failures(solve)) == ["bounds"]


def test_optimality_that_is_false_only_beyond_enumeration_fails():
    def solve(self, problem, run):
        objective = problem.objective(problem.min_facings)
        return shelfspace.Plan(problem.min_facings, bound=objective if len(problem.products) > 20 else None)

    assert "exact reaches" in failures(solve)["bounds"].message


def ignores_shelves(self, problem, run):
    return problem.min_facings


def ignores_optional_minimums(self, problem, run):
    return some_product(problem, 0)


def needs_a_cost_table(self, problem, run):
    problem.cost_table.row(0)
    return problem.min_facings


@pytest.mark.parametrize(
    ("feature", "solve"),
    [
        ("several_shelves", ignores_shelves),
        ("optional_products", ignores_optional_minimums),
        ("coupled", needs_a_cost_table),
    ],
)
def test_a_feature_declared_but_not_handled_fails(feature, solve):
    assert list(failures(solve, features=[feature])) == ["features"]


def test_the_optimum_of_a_simpler_problem_is_caught_as_a_false_bound():
    def solve(self, problem, run):
        if len(problem.products) > 4 or not problem.substitution:
            return problem.min_facings
        limits = zip(problem.min_facings, problem.max_facings + 1, strict=True)
        plans = np.array(list(itertools.product(*itertools.starmap(range, limits))))
        plans = plans[plans @ problem.widths <= problem.shelf_width]
        objectives = problem.without_substitution().objective(plans)
        return shelfspace.Plan(plans[objectives.argmin()], bound=objectives.min())

    assert list(failures(solve, features=["coupled"])) == ["bounds"]
