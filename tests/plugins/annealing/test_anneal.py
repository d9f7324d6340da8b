import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate, product_table, shelf_table


def small_problem(seed):
    """Up to five products with a random mix of all four features, small enough to enumerate."""
    rng = np.random.default_rng(seed)
    count, shelf_count = rng.integers(2, 6), rng.integers(1, 4)
    mean = rng.lognormal(0, 0.8, count).round(2)
    products = {
        "product": [f"P{number}" for number in range(count)],
        "width": rng.uniform(2, 9, count).round(1),
        "mean_daily_sales": mean,
        "std_daily_sales": (np.sqrt(mean) * rng.choice([0, 0.5, 1.5], count, p=[0.1, 0.4, 0.5])).round(2),
        "days_to_delivery": rng.integers(1, 6, count),
        "depth": rng.integers(10, 40, count),
        "max_facings": np.full(count, 9 // shelf_count),
    }
    shelves = {
        "width": (rng.uniform(4, 22, shelf_count) * count / shelf_count).round(1),
        "depth": rng.integers(25, 60, shelf_count),
    }
    if rng.random() < 0.5:
        products |= {"min_facings": rng.integers(0, 4, count), "optional": rng.random(count) < 0.7}
    if rng.random() < 0.4:
        products["space_elasticity"] = rng.uniform(0, 0.6, count).round(2)
    if rng.random() < 0.4:
        products["value"] = rng.uniform(0.2, 5, count).round(1)
    if rng.random() < 0.3:
        shelves["demand_factor"] = rng.uniform(0.7, 1.4, shelf_count).round(2)
    demand = rng.choice(["normal", "poisson", "negative-binomial", "gamma"])
    substitution = rng.choice([0, 0.5, 1.0])
    return shelfspace.read_problem(products, shelves=shelves, demand=str(demand), substitution=substitution)


@pytest.mark.parametrize("seed", range(60))
def test_it_finds_the_enumerated_optimum_under_any_mix_of_features(seed, enumerated):
    problem = small_problem(seed)
    result, optimum = shelfspace.solve(problem, "anneal"), enumerated(problem)
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert result.objective == pytest.approx(optimum, rel=1e-9, abs=1e-11), result.message


@pytest.mark.parametrize("seed", range(60))
def test_it_finds_the_enumerated_optimum_under_any_mix_of_rules(seed, ruled, enumerated):
    problem = replace(ruled(seed), substitution=0.6 * (seed % 4 > 1))
    result, optimum = shelfspace.solve(problem, "anneal"), enumerated(problem)
    assert result.status != "error", result.message
    assert result.objective == (None if optimum is None else pytest.approx(optimum, rel=1e-9, abs=1e-11))


@pytest.mark.parametrize(
    ("options", "optimum"),
    [({}, 14.771335), ({"substitution": 0.5}, 10.507031), ({"max_changes": 3}, 19.300698)],
)
def test_on_the_aisle_it_comes_within_half_a_percent_of_the_proven_optimum(options, optimum, examples):
    problem = shelfspace.read_problem(
        examples / "aisle.csv", shelves=examples / "aisle_shelves.csv", **options
    )
    assert optimum - 1e-6 <= shelfspace.solve(problem, "anneal").objective <= 1.005 * optimum


def test_it_mends_a_present_plan_that_no_longer_fits_within_a_tight_cap():
    products = product_table(20, seed=3) | {"max_facings": np.full(20, 25)}
    width = float(shelf_table(products)["width"][0])
    present = shelfspace.solve(shelfspace.read_problem(products, shelf_width=width), "exact").facings
    problem = shelfspace.read_problem(
        products | {"current_facings": present}, shelf_width=round(0.8 * width), max_changes=3
    )
    optimum = shelfspace.solve(problem, "milp").objective
    assert shelfspace.solve(problem, "anneal").objective == pytest.approx(optimum, rel=1e-3)


def test_without_numba_s_compiler_every_annealer_gives_the_same_plan_and_no_warning(capsys):
    script = """if True:
        import shelfspace
        from shelfspace_generated import generate
        bay = generate(6, shelves=2, substitution=0.5)
        kinked = generate(6, substitution=0.5, demand="negative-binomial")
        for problem in (generate(6), bay, kinked):
            for solver in ("anneal", "sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear"):
                print(shelfspace.solve(problem, f"{solver}:iterations=200").facings.tolist())
    """
    exec(script, {})
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    interpreted = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, text=True)
    assert interpreted == capsys.readouterr().out


@pytest.mark.parametrize("count", [20, 200, 2000])
def test_the_mean_gap_on_one_shelf_is_within_three_hundredths_of_a_percent(count):
    problems = [generate(count, cover=cover, seed=11) for cover in (0.4, 1, 1.6, 2.5)]
    gaps = [
        shelfspace.solve(p, "anneal").objective / shelfspace.solve(p, "exact").objective - 1 for p in problems
    ]
    assert np.mean(gaps) <= 3e-4


def test_its_start_beats_the_thesis_s_annealing_at_a_million_iterations(traced):
    problem = generate(200)
    _, iteration, start = traced(problem, "anneal:iterations=1").progress[0]
    assert iteration == 0
    assert start < shelfspace.solve(problem, "sa-linear:iterations=1000000,keep=best").objective


def test_on_several_real_shelves_it_matches_the_plain_milp_s_best_plan(shared_data):
    folder = shared_data / "aalto" / "large"
    problem = shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv")
    assert shelfspace.solve(problem, "anneal").objective <= 11.092915  # From reference.csv.


@pytest.mark.parametrize("demand", ["normal", "negative-binomial"])
def test_under_substitution_it_beats_the_optimum_that_ignores_substitution(demand):
    problem = generate(150, substitution=0.8, demand=demand)
    ignoring = shelfspace.solve(problem.without_substitution(), "exact").facings
    assert shelfspace.solve(problem, "anneal").objective < problem.objective(ignoring)


def test_the_scale_of_the_values_does_not_change_the_plan(shelf_of):
    rng = np.random.default_rng(0)
    widths, means = rng.uniform(3, 15, 30).round(1), rng.uniform(1, 4, 30)
    plans = [
        shelfspace.solve(shelf_of(widths, means, {"value": [value] * 30}, shelf_width=1500), "anneal").facings
        for value in (2.0**-20, 2.0**20)
    ]
    assert plans[0].tolist() == plans[1].tolist()


@pytest.mark.parametrize("shelf_width", [400_000, 10**9])
def test_it_copes_with_sales_of_ten_thousand_a_day(shelf_width, shelf_of):
    problem = shelf_of([3.1, 4.7, 7.3, 5], [10_000, 9_000, 8_000, 1], shelf_width=shelf_width)
    optimum = shelfspace.solve(problem, "exact").objective
    assert shelfspace.solve(problem, "anneal").objective == pytest.approx(optimum, rel=1e-5, abs=1e-8)


def test_minimums_that_fit_the_shelves_in_only_one_way_are_kept(shelf_of):
    problem = shelf_of([5, 5, 4, 3, 3], [9, 1, 1, 9, 9], shelves={"width": [10, 10]}, min_facings=1)
    shelves = shelfspace.solve(problem, "anneal").shelves
    assert shelves[0] == shelves[1] != shelves[2] == shelves[3] == shelves[4]


def test_reports_only_improve_and_end_with_the_answer(traced):
    outcome = traced(generate(40, shelves=3, substitution=0.5), "anneal:iterations=20000")
    objectives = [objective for _, _, objective in outcome.progress]
    assert (np.diff(objectives) <= 1e-9).all()
    assert objectives[-1] == pytest.approx(outcome.objective)
    assert objectives[-1] < objectives[0]
