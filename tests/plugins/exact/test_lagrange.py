import csv

import numpy as np
import pytest
from scipy import optimize, sparse

import shelfspace
from shelfspace_generated import generate


@pytest.mark.parametrize("name", ["small", "medium", "large"])
def test_beats_the_plain_milps_thirty_seconds_on_the_aalto_sets(shared_data, name):
    with (shared_data / "reference.csv").open() as file:
        [known] = [row for row in csv.DictReader(file) if row["products"] == f"aalto/{name}/products.csv"]
    folder = shared_data / "aalto" / name
    problem = shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv")
    result = shelfspace.solve(problem, "lagrange:iterations=500")
    assert float(known["bound"]) <= result.objective <= float(known["objective"])
    assert 0.9995 * float(known["bound"]) <= result.bound <= result.objective


@pytest.mark.parametrize(("count", "cover"), [(40, 0.4), (40, 1.0), (40, 1.6), (320, 1.0)])
def test_the_bound_is_that_of_the_linear_relaxation(count, cover):
    problem = generate(count, shelves=5, cover=cover)
    products, facings, shelves = problem.cost_table.entries()
    columns = np.arange(products.size)
    relaxation = optimize.linprog(
        problem.cost_table.costs,
        A_eq=sparse.csr_array((np.ones(columns.size), (products, columns))),
        b_eq=np.ones(count),
        A_ub=sparse.csr_array((facings * problem.widths[products], (shelves, columns))),
        b_ub=problem.shelf_widths,
    )
    assert shelfspace.solve(problem, "lagrange:iterations=1").bound == pytest.approx(relaxation.fun, rel=2e-4)


def test_without_an_iteration_budget_it_stops_at_the_time_limit_by_itself():
    result = shelfspace.solve(generate(100, shelves=5), "lagrange:iterations=none", time_limit=0.5)
    assert result.status == "feasible"
    assert "killed" not in (result.message or "")


def test_exchanges_find_the_optimum_of_roomy_shelves_where_prices_mislead():
    problem = generate(10, shelves=3, cover=2, seed=3)
    optimum = shelfspace.solve(problem, "milp")
    assert optimum.status == "optimal"
    best = min(shelfspace.solve(problem, "lagrange", seed=seed).objective for seed in range(4))
    assert best == pytest.approx(optimum.objective, rel=0.01)
