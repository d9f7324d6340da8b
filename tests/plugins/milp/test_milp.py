import csv
import signal

import highspy
import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate, product_table, shelf_table
from shelfspace_milp import formulation, search


@pytest.fixture(params=["milp", "milp:reduce=false", "milp:engine=cbc"])
def milp(request):
    if "cbc" in request.param:
        request.getfixturevalue("cbc")
    return request.param


def assert_proves(result, problem, optimum):
    tolerance = max(1e-9 * abs(optimum), 1e-12 * abs(problem.empty_objective))
    assert result.status == "optimal", result.message
    assert result.objective == pytest.approx(optimum, rel=0, abs=tolerance)


def one_shelf(kind, seed):
    rng, count = np.random.default_rng(seed), 12
    cover, changes = {
        "tight": (0.5, {}),
        "roomy": (2.5 + seed / 2, {}),
        "certain demand": (0.8, {"std_daily_sales": np.zeros(count), "days_to_delivery": np.full(count, 5)}),
        "near ties": (
            1.3,
            {
                "width": rng.choice([3.7, 3.8, 7.4], count),
                "mean_daily_sales": rng.normal(2, 1e-7, count),
                "std_daily_sales": np.ones(count),
                "days_to_delivery": np.full(count, 5),
            },
        ),
        "unequal values": (1.5, {"value": 10 ** rng.uniform(-4, 4, count)}),
        "optional": (0.7, {"min_facings": rng.integers(0, 7, count), "optional": np.arange(count) > 1}),
        "elastic": (0.8, {"space_elasticity": rng.uniform(0, 0.6, count), "max_facings": np.full(count, 25)}),
    }[kind]
    products = product_table(count, seed) | changes
    return shelfspace.read_problem(products, shelves=shelf_table(products, 1, cover))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind", ["tight", "roomy", "certain demand", "near ties", "unequal values", "optional", "elastic"]
)
def test_it_agrees_with_dynamic_programming(programmed, milp, kind, seed):
    problem = one_shelf(kind, seed)
    assert_proves(shelfspace.solve(problem, milp), problem, programmed(problem))


@pytest.mark.parametrize("kind", ["tight", "roomy", "optional", "elastic"])
def test_trial_rounds_recover_from_a_poor_first_plan(programmed, monkeypatch, kind):
    monkeypatch.setattr(search, "best_exchange", lambda choices, reduced_costs, plan: plan)
    monkeypatch.setattr(search, "_FIRST_TRIAL", 1)
    for seed in range(4):
        problem = one_shelf(kind, seed)
        assert_proves(shelfspace.solve(problem, "milp"), problem, programmed(problem))


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_enumeration_on_several_shelves(enumerated, small_bay, milp, seed):
    problem = small_bay(seed)
    assert_proves(shelfspace.solve(problem, milp), problem, enumerated(problem))


@pytest.mark.parametrize("seed", range(10))
def test_plans_that_are_a_millionth_too_wide_do_not_fool_it(enumerated, milp, seed):
    rng = np.random.default_rng(seed)
    widths = (rng.choice([10, 20, 30], 5) + rng.integers(-1, 3, 5) * 1e-6).round(6)
    products = product_table(5, seed) | {"width": widths, "max_facings": np.full(5, 5)}
    problem = shelfspace.read_problem(products, shelf_width=180)
    assert_proves(shelfspace.solve(problem, milp), problem, enumerated(problem))


def test_it_agrees_with_enumeration_under_constraints_and_cost_terms(enumerated, ruled, milp, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_TRIAL", 2)
    problems = [ruled(seed) for seed in range(40)]
    optima = [enumerated(problem) for problem in problems]
    assert 3 < optima.count(None) < 20
    for problem, optimum in zip(problems, optima, strict=True):
        result = shelfspace.solve(problem, milp)
        if optimum is None:
            assert result.status == "infeasible", result.message
        else:
            assert_proves(result, problem, optimum)


def test_it_finds_the_nine_reference_optima(shared_data):
    with (shared_data / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "optimal"]
    assert len(rows) == 9
    for row in rows:
        problem = shelfspace.read_problem(shared_data / row["products"], shelf_width=row["shelf_width"])
        assert_proves(shelfspace.solve(problem, "milp"), problem, float(row["objective"]))


@pytest.mark.parametrize("std", [0, 100])
def test_sales_of_10_000_a_day_match_a_search_along_the_shelf(std):
    table = {"product": ["a", "b"], "width": [3.7, 5.3], "mean_daily_sales": [10_000] * 2}
    table |= {"std_daily_sales": [std] * 2, "days_to_delivery": [5, 5]}
    problem = shelfspace.read_problem(table, shelf_width=300_000)
    first = np.arange(problem.max_facings[0] + 1)
    plans = np.column_stack([first, (problem.shelf_width - 37 * first) // 53])
    assert_proves(shelfspace.solve(problem, "milp"), problem, problem.objective(plans).min())


@pytest.mark.parametrize(
    ("columns", "width", "objective"),
    [
        pytest.param({"mean_daily_sales": [0, 0]}, 10, 0, id="no sales"),
        pytest.param({}, 1, 4, id="nothing fits"),
        pytest.param({"min_facings": [5, 5], "max_facings": [5, 5]}, 99, 2, id="no choice"),
        pytest.param({"std_daily_sales": [1, 1]}, 10**12, 0, id="nothing is lost"),
        pytest.param({"max_facings": [9, 0]}, 10, 3.4, id="one product"),
    ],
)
def test_edge_cases_get_the_obvious_plan(milp, columns, width, objective):
    table = {"product": ["a", "b"], "width": [3, 2], "mean_daily_sales": [2, 2], "std_daily_sales": [0, 0]}
    problem = shelfspace.read_problem(table | {"days_to_delivery": [5, 5]} | columns, shelf_width=width)
    assert_proves(shelfspace.solve(problem, milp), problem, objective)


def test_minimums_that_no_division_among_the_shelves_holds_are_infeasible():
    products = product_table(3) | {"width": [6, 6, 6], "min_facings": [1, 1, 1]}
    problem = shelfspace.read_problem(products, shelves={"width": [10, 10]})
    assert shelfspace.solve(problem, "milp").status == "infeasible"


def test_substitution_is_unsupported():
    assert shelfspace.solve(generate(5, substitution=0.3), "milp").status == "unsupported"


@pytest.mark.parametrize(
    ("milp", "limit"),
    [("milp", 1.0), ("milp:patience=1", None), ("milp:reduce=false", 1.0), ("milp:engine=cbc", 1.0)],
    indirect=["milp"],
)
def test_out_of_time_it_returns_a_plan_and_a_valid_bound(shared_data, milp, limit):
    folder = shared_data / "aalto" / "small"
    problem = shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv")
    result = shelfspace.solve(problem, milp, time_limit=limit)
    assert result.status == "feasible"
    assert result.bound <= 41.16832  # The best plan and bound in reference.csv.
    assert result.objective >= 41.098375


def test_ctrl_c_inside_highs_ends_the_run(monkeypatch):
    chosen, pressed = formulation.Formulation.chosen, []

    def press_once(self, values):
        if not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)
        return chosen(self, values)

    monkeypatch.setattr(formulation.Formulation, "chosen", press_once)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            shelfspace.solve(generate(100, shelves=4), "milp")
    finally:
        signal.signal(signal.SIGINT, usual)


def test_it_is_silent_repeatable_and_shares_highs_with_other_callers(capfd):
    problem = generate(200)
    first = shelfspace.solve(problem, "milp")
    capfd.readouterr()
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    assert other.run() == highspy.HighsStatus.kOk
    second = shelfspace.solve(problem, "milp")
    assert (second.status, second.facings.tolist()) == ("optimal", first.facings.tolist())
    assert capfd.readouterr() == ("", "")
