import pytest

import shelfspace
from shelfspace_generated import generate


def test_passes_the_conformance_checks():
    shelfspace.check_solver("tabu")


def test_escapes_the_plan_that_greedy_filling_ends_in():
    # One of width 6 saves most for its width, but two of width 5 save 10 against its 7.
    products = {
        "product": ["A", "B", "C"],
        "width": [6, 5, 5],
        "value": [7, 5, 5],
        "mean_daily_sales": [1, 1, 1],
        "std_daily_sales": [0, 0, 0],
        "days_to_delivery": [1, 1, 1],
    }
    problem = shelfspace.read_problem(products, shelf_width=10)
    assert shelfspace.solve(problem, "tabu:iterations=0").facings.tolist() == [1, 0, 0]
    assert shelfspace.solve(problem, "tabu").facings.tolist() == [0, 1, 1]


@pytest.mark.parametrize("seed", range(5))
def test_ends_within_half_a_percent_of_the_proven_optimum(seed):
    problem = generate(20, seed=seed)
    optimum = shelfspace.solve(problem, "exact").objective
    assert shelfspace.solve(problem, "tabu").objective == pytest.approx(optimum, rel=0.005)


def test_without_a_budget_it_uses_the_time_limit():
    result = shelfspace.solve(generate(20), "tabu:iterations=none", time_limit=0.5)
    assert (result.status, result.message) == ("feasible", None)
    assert result.seconds > 0.25
