import random
from dataclasses import replace

import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate, product_table, shelf_table


def small_problem(seed, shelves, **options):
    rng = np.random.default_rng(seed)
    products = product_table(4, seed, sized=shelves > 1) | {"max_facings": np.full(4, 4)}
    products |= {
        "min_facings": [2, 0, 2, 0],
        "optional": [True] * 4,
        "space_elasticity": rng.uniform(0, 0.4, 4),
    }
    return shelfspace.read_problem(
        products, shelves=shelf_table(products, shelves) | {"width": [70 / shelves] * shelves}, **options
    )


@pytest.fixture
def scored(monkeypatch):
    """The stacks of plans whose objective was asked for."""
    stacks, objective = [], shelfspace.Problem.objective

    def spy(problem, facings, shelves=None):
        if np.ndim(facings) == 2:
            stacks.append(np.array(facings))
        return objective(problem, facings, shelves)

    monkeypatch.setattr(shelfspace.Problem, "objective", spy)
    return stacks


@pytest.mark.parametrize("substitution", [0, 0.5])
@pytest.mark.parametrize("shelves", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_optimum_of_four_products_with_every_feature(enumerated, seed, shelves, substitution):
    problem = small_problem(seed, shelves, substitution=substitution)
    result = shelfspace.solve(problem, "pso:evaluations=1000", seed=seed)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective == pytest.approx(enumerated(problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_it_finds_the_optimum_of_four_products_under_any_mix_of_rules(seed, ruled, enumerated):
    problem = replace(ruled(seed), substitution=0.6 * (seed % 4 > 1))
    result, optimum = shelfspace.solve(problem, "pso:evaluations=500"), enumerated(problem)
    assert result.status != "error", result.message
    assert result.objective == (None if optimum is None else pytest.approx(optimum, rel=1e-9, abs=1e-11))


def test_under_a_tight_cap_on_changes_it_comes_within_a_tenth_of_the_optimum(examples):
    problem = shelfspace.read_problem(
        examples / "aisle.csv", shelves=examples / "aisle_shelves.csv", max_changes=3
    )
    assert shelfspace.solve(problem, "pso:evaluations=1000").objective < 1.1 * 19.300698  # Proven by `milp`.


def test_it_comes_within_one_percent_on_twenty_products():
    problem = generate(20)
    assert shelfspace.solve(problem, "pso").objective <= 1.01 * shelfspace.solve(problem, "milp").objective


def test_flying_improves_on_the_first_swarm():
    problem = generate(30, shelves=3)
    first, later = (shelfspace.solve(problem, f"pso:evaluations={count}") for count in (25, 1000))
    assert later.objective < first.objective


@pytest.mark.parametrize(
    ("options", "count"),
    [("evaluations=1", 1), ("evaluations=100", 100), ("evaluations=100,particles=7", 98)],
)
def test_it_scores_whole_swarms_of_plans_that_fit_within_its_budget(scored, options, count):
    problem = generate(10)
    assert shelfspace.solve(problem, f"pso:{options}").status == "feasible"
    assert len(np.vstack(scored)) == count
    assert (np.vstack(scored) @ problem.widths <= problem.shelf_width).all()


def test_the_seed_alone_decides_the_plan_and_nothing_is_printed(capfd):
    problem = generate(30, shelves=3)
    problem.repair(problem.min_facings)  # A first run says that it compiles.
    capfd.readouterr()
    before = random.getstate(), repr(np.random.get_state())  # noqa: NPY002
    plans = [
        shelfspace.solve(problem, "pso:evaluations=200", seed=seed).facings.tolist() for seed in (1, 1, 2)
    ]
    assert plans[0] == plans[1] != plans[2]
    assert (random.getstate(), repr(np.random.get_state())) == before  # noqa: NPY002
    assert capfd.readouterr() == ("", "")


def test_without_a_budget_it_stops_itself_at_the_time_limit():
    result = shelfspace.solve(generate(2000), "pso:evaluations=none", time_limit=0.2)
    assert result.status == "feasible"
    assert "killed" not in (result.message or "")


@pytest.mark.parametrize(
    ("columns", "width", "objective"),
    [
        pytest.param({"mean_daily_sales": [0, 0]}, 10, 0, id="no sales"),
        pytest.param({}, 1, 4, id="nothing fits"),
        pytest.param({"min_facings": [5, 5], "max_facings": [5, 5]}, 99, 2, id="no choice"),
        pytest.param({}, 10**12, 0, id="nothing is lost"),
        pytest.param(
            {"mean_daily_sales": [10_000, 10_000], "width": [2, 2]}, 60_000, 14_000, id="fast sellers"
        ),
    ],
)
def test_edge_cases_get_the_obvious_plan(columns, width, objective):
    table = {"product": ["a", "b"], "width": [3, 2], "mean_daily_sales": [2, 2], "std_daily_sales": [0, 0]}
    problem = shelfspace.read_problem(table | {"days_to_delivery": [5, 5]} | columns, shelf_width=width)
    assert shelfspace.solve(problem, "pso:evaluations=100").objective == pytest.approx(objective, abs=1e-9)


def test_products_left_off_tight_shelves_do_not_drift_out_of_pymoos_bounds():
    problem = generate(125, cover=0.45, shelves=5, substitution=0.3, seed=107)
    assert shelfspace.solve(problem, "pso:evaluations=1500", seed=1).status == "feasible"
