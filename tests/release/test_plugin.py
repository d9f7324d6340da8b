"""A plugin that was written for the release."""

from pathlib import Path

import pytest

import shelfspace

PLUGINS = ["plugin.py"]


@pytest.mark.parametrize("extra", [{}, {"substitution": 0.4, "optional": True, "min_facings": 1}])
def test_its_solver_plans_several_shelves_and_its_observer_hears(extra):
    problem = shelfspace.read_problem("cereals.csv", shelves="shelves.csv", **extra)
    result = shelfspace.solve(problem, "filler:tries=3,start=random", plugins=PLUGINS)
    assert result.status == "feasible"
    assert result.objective == pytest.approx(problem.objective(result.facings, result.shelves))
    assert Path("heard.log").read_text() == f"{result.solver} feasible 20\n"


def test_its_solver_delegates_in_a_worker():
    problems = shelfspace.read_problems("products.csv", shelf_width=90, store="North")
    results = shelfspace.solve_all(problems, "delegating", jobs=1, plugins=PLUGINS)
    assert [(result.status, result.reason) for result in results] == [("feasible", "It knows better.")] * 2


def test_its_solver_still_conforms():
    verdict = shelfspace.check_solver("filler", plugins=PLUGINS)
    assert (verdict.solver, verdict.passed) == ("filler", True)
    names = {check.name for check in verdict.checks}
    assert names >= {"feasible", "repeatable", "time_limit", "unchanged", "bounds", "features"}
    feasible = next(check for check in verdict.checks if check.name == "feasible")
    assert (feasible.status, feasible.message, feasible.problem) == ("passed", None, None)


def test_its_distribution_gives_the_same_optimum():
    problem = shelfspace.read_problem("cereals.csv", shelf_width=200, demand="uniform", plugins=PLUGINS)
    assert shelfspace.solve(problem, "exact").objective == pytest.approx(7.75775488517)


def test_its_distribution_is_fitted_to_sales():
    options = {"shelf_width": 90, "sales": "sales.csv", "store": "North", "category": "Tea"}
    plain = shelfspace.read_problem("products.csv", demand="normal", **options)
    doubled = shelfspace.read_problem("products.csv", demand="doubled", plugins=PLUGINS, **options)
    assert doubled.demand.mean == pytest.approx(2 * plain.demand.mean)


def test_its_source_gives_problems():
    runs = shelfspace.compare("two-widths", "greedy", reference=None, jobs=1, plugins=PLUGINS)
    assert runs["problem"].to_list() == [0, 1]


def test_a_registered_class_solves_with_a_compiled_function():
    @shelfspace.compiled
    def ones(widths):
        return widths // widths

    @shelfspace.register
    class OneEach(shelfspace.Solver):
        name = "one-each"

        def solve(self, problem, run):
            run.report(ones(problem.widths))

    problem = shelfspace.read_problem("cereals.csv", shelf_width=200)
    assert shelfspace.solve(problem, "one-each").facings.tolist() == [1] * 20
