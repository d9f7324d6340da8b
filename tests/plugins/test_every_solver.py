"""What all bundled solvers owe, and what the exact ones owe besides."""

import csv

import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate

BUDGETS = {"iterations": 3000, "evaluations": 300}
SOLVERS = {
    info.name: info.name + "".join(f":{name}={BUDGETS[name]}" for name in BUDGETS if name in info.options)
    for info in shelfspace.solvers()
    if info.package == "shelfspace"
}
THREE = {
    "product": ["a", "b", "c"],
    "width": [3.7, 5.0, 8.2],
    "mean_daily_sales": [2.0, 1.0, 3.0],
    "std_daily_sales": [1.5, 1.0, 2.0],
    "days_to_delivery": [5, 5, 3],
}
EDGES = {
    "one product": ({name: column[:1] for name, column in THREE.items()}, 20),
    "zero sales": (THREE | {"mean_daily_sales": [0] * 3, "std_daily_sales": [0] * 3}, 50),
    "zero deviation": (THREE | {"std_daily_sales": [0] * 3}, 70),
    "narrower than every product": (THREE, 3.6),
    "no width": (THREE, 0),
    "minimum is maximum": (THREE | {"min_facings": [2, 0, 1], "max_facings": [2, 0, 1]}, 50),
    "minimums fill the shelf": (THREE | {"min_facings": [54, 0, 0]}, 199.8),
    "nothing is lost": (THREE, 1e9),
    "worth nothing": (THREE | {"value": [0] * 3}, 50),
    "10,000 a day": (THREE | {"mean_daily_sales": [1e4] * 3, "std_daily_sales": [300] * 3}, 500_000),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("edge", EDGES)
def test_ends_with_a_correct_status_on_an_edge_case(solver, edge):
    products, width = EDGES[edge]
    problem = shelfspace.read_problem(products, shelf_width=width)
    result, optimum = shelfspace.solve(problem, SOLVERS[solver]), shelfspace.solve(problem, "exact")
    assert optimum.status == "optimal"
    assert result.status in (["optimal"] if solver in ("milp", "auto") else ["optimal", "feasible"]), result
    assert problem.is_optimal(optimum.objective, result.objective)
    if result.bound is not None:
        assert problem.is_optimal(result.bound, optimum.objective)


@pytest.mark.parametrize("solver", SOLVERS)
def test_minimums_that_overflow_are_infeasible_with_the_shortfall(solver):
    problem = shelfspace.read_problem(THREE | {"min_facings": [2, 41, 0]}, shelf_width=200)
    result = shelfspace.solve(problem, solver)
    assert (result.status, result.facings) == ("infeasible", None)
    assert result.message == (
        "Minimum facings need 212.4 but the shelf is 200 wide: widen it by 12.4 or lower min_facings"
    )


@pytest.mark.parametrize("solver", sorted(set(SOLVERS) - {"exact"}))
def test_minimums_that_cannot_be_divided_among_the_shelves_are_infeasible(solver):
    products = THREE | {"width": [6, 6, 6], "min_facings": [1, 1, 1]}
    result = shelfspace.solve(shelfspace.read_problem(products, shelves={"width": [10, 10]}), SOLVERS[solver])
    assert result.status == "infeasible"


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_same_seed_gives_the_same_plan(solver):
    first, again = (shelfspace.solve(generate(30), SOLVERS[solver], seed=7).facings for _ in range(2))
    assert first.tolist() == again.tolist()


@pytest.mark.parametrize("solver", ["exact", "milp"])
def test_finds_the_nine_published_optima(shared_data, solver):
    with (shared_data / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "optimal"]
    assert len(rows) == 9
    for row in rows:
        problem = shelfspace.read_problem(shared_data / row["products"], shelf_width=row["shelf_width"])
        result = shelfspace.solve(problem, solver)
        assert (result.status, result.objective) == (
            "optimal",
            pytest.approx(float(row["objective"]), rel=1e-9),
        )


def small(seed, shelves, substitution=0.0):
    """Four products with rules and demand effects drawn at random."""
    rng = np.random.default_rng(seed)
    products = {
        "product": list("abcd"),
        "width": rng.uniform(2, 9, 4).round(1),
        "mean_daily_sales": rng.uniform(0.2, 4, 4),
        "std_daily_sales": rng.uniform(0, 2, 4),
        "days_to_delivery": rng.integers(1, 6, 4),
        "max_facings": rng.integers(2, 6, 4),
        "depth": rng.integers(8, 30, 4),
        "height": rng.integers(10, 34, 4),
    }
    extras = {
        "min_facings": rng.integers(0, 3, 4),
        "optional": rng.random(4) < 0.5,
        "space_elasticity": rng.uniform(0, 0.4, 4),
        "current_facings": rng.integers(0, 4, 4),
        "value": rng.uniform(0.5, 3, 4),
    }
    products |= {name: column for name, column in extras.items() if rng.random() < 0.5}
    layout = {
        "width": rng.uniform(12, 60 / shelves, shelves).round(1),
        "depth": rng.integers(30, 61, shelves),
    }
    layout |= {"height": [35, 28, 22][:shelves], "demand_factor": rng.choice([1, 1, 0.8, 1.3], shelves)}
    demand = str(rng.choice(["normal", "normal", "poisson", "gamma"]))
    return shelfspace.read_problem(products, shelves=layout, substitution=substitution, demand=demand)


@pytest.mark.parametrize(
    ("solver", "shelves", "substitution", "proves"),
    [
        ("exact", 1, 0, True),
        ("milp", 1, 0, True),
        ("milp", 3, 0, True),
        ("auto", 2, 0, True),
        ("lagrange", 2, 0, False),
        ("lagrange", 3, 0, False),
        ("anneal", 3, 0, False),
        ("auto", 1, 0.6, False),
        ("auto", 2, 0.6, False),
    ],
)
def test_agrees_with_enumeration(enumerated, solver, shelves, substitution, proves):
    for seed in range(30):
        problem = small(seed, shelves, substitution)
        result, optimum = shelfspace.solve(problem, solver), enumerated(problem)
        if optimum is None:
            assert result.status == "infeasible", seed
            continue
        assert result.objective == pytest.approx(optimum, rel=1e-9, abs=1e-11), seed
        assert result.status == "optimal" or not proves, seed


@pytest.mark.parametrize("solver", SOLVERS)
def test_under_substitution_no_solver_passes_off_a_simpler_problems_optimum(solver, enumerated):
    problem = shelfspace.read_problem(THREE, shelf_width=60, substitution=0.5)
    result = shelfspace.solve(problem, SOLVERS[solver])
    if solver in ("auto", "exact", "blocks"):
        assert (result.status, result.bound) == ("optimal", pytest.approx(enumerated(problem), rel=1e-8))
    else:
        assert result.status == ("unsupported" if solver in ("milp", "lagrange") else "feasible")
        assert result.bound is None


@pytest.mark.parametrize("options", [{}, {"substitution": 0.3}, {"shelves": 4}])
def test_auto_is_the_default_and_names_the_solver_that_ran(options):
    result = shelfspace.solve(generate(30, **options))
    assert (result.solver.partition(":")[0], result.status) == ("exact", "optimal")
    assert result.reason.startswith("auto: ")
    assert result.facings.any()


def test_auto_still_gives_a_plan_where_no_cost_table_fits():
    result = shelfspace.solve(
        shelfspace.read_problem(THREE | {"space_elasticity": [0.2] * 3}, shelf_width=1e10)
    )
    assert (result.status, result.solver) == ("feasible", "relax-round")
    assert "over the limit" in result.reason
