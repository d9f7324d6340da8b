import numpy as np
import pytest

import shelfspace
from shelfspace_exact import one_shelf, windows
from shelfspace_exact.knapsack import knapsack
from shelfspace_generated import product_table


def by_width_table(problem):
    """The optimum by the textbook dynamic programme, with a state for every whole width."""
    best = np.zeros(problem.shelf_width + 1)
    for product, width in enumerate(problem.widths):
        counts = np.arange(problem.shelf_min_facings[product, 0], problem.max_facings[product] + 1)
        counts = counts if problem.required[product] else np.append(counts, 0)
        after = np.full_like(best, np.inf)
        for taken, cost in zip(
            counts * width, problem.costs(np.full_like(counts, product), counts), strict=True
        ):
            after[taken:] = np.minimum(after[taken:], best[: best.size - taken] + cost)
        best = after
    return best[-1]


def varied(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 30))
    table = product_table(count, seed) | {
        "width": rng.choice(rng.integers(2, 25, rng.integers(1, 12)), count)
    }
    extras = {
        "std_daily_sales": np.zeros(count),
        "mean_daily_sales": rng.choice([1.0, 2.0], count),
        "days_to_delivery": np.full(count, 5),
        "value": table["width"] * 1.0,
        "min_facings": rng.integers(0, 4, count),
        "max_facings": rng.integers(3, 12, count),
        "optional": rng.random(count) < 0.7,
        "space_elasticity": rng.uniform(0, 0.5, count),
        "current_facings": rng.integers(0, 6, count),
        "units_per_facing": rng.integers(1, 5, count),
    }
    table |= {name: column for name, column in extras.items() if rng.random() < 0.35}
    width = int(table["width"].sum() * rng.choice([3, 4, 8, 20])) + int(rng.integers(5))
    return shelfspace.read_problem(
        table, shelves={"width": [width], "demand_factor": [rng.choice([1, 1, 1.3])]}
    )


def assert_proves(result, optimum):
    margin = max(1e-9 * abs(optimum), 1e-12 * result.problem.empty_objective)
    assert result.status == "optimal", result
    assert result.objective == pytest.approx(optimum, abs=margin)


@pytest.mark.parametrize("seed", range(150))
def test_agrees_with_the_textbook_programme_through_ties_rules_and_effects(seed):
    problem = varied(seed)
    assert_proves(shelfspace.solve(problem, "exact"), by_width_table(problem))


@pytest.mark.parametrize("seed", range(60))
def test_narrowed_tables_lose_no_optimum(seed, monkeypatch):
    monkeypatch.setattr(one_shelf, "_SMALL_TABLE", 0)
    monkeypatch.setattr(one_shelf, "_LONG_ROW", 0)
    problem = varied(1000 + seed)
    assert_proves(shelfspace.solve(problem, "exact"), by_width_table(problem))


@pytest.mark.parametrize("seed", range(20))
def test_windows_that_are_too_narrow_still_give_a_true_bound(seed, monkeypatch):
    monkeypatch.setattr(one_shelf, "_SMALL_TABLE", 0)
    monkeypatch.setattr(one_shelf, "_LONG_ROW", 0)
    monkeypatch.setattr(windows, "_ENTRIES", 0)
    widths = np.array([3, 100, 101])
    table = product_table(3, seed) | {"width": widths, "value": widths * 1.0, "mean_daily_sales": [30.0] * 3}
    problem = shelfspace.read_problem(table, shelf_width=2000 + 7 * seed)
    result = shelfspace.solve(problem, "exact")
    assert result.bound <= by_width_table(problem) * (1 + 1e-12) <= result.objective * (1 + 1e-9)


@pytest.mark.parametrize(("beam", "work"), [(2, 10**6), (8, 10**6), (64, 300), (64, 0)])
def test_a_search_cut_short_gives_a_true_bound(beam, work):
    cut_short = 0
    for seed in range(40):
        problem = varied(seed)
        table, optimum = problem.cost_table, by_width_table(problem)
        rows = table.costs, table.start.ravel(), table.last.ravel(), problem.widths
        nothing = np.zeros(0, np.int64)
        facings, cost, bound, _ = knapsack(*rows, problem.shelf_width, False, nothing, beam, work)
        assert facings @ problem.widths <= problem.shelf_width
        assert cost == pytest.approx(problem.objective(facings))
        assert bound <= optimum + 1e-9
        cut_short += not problem.is_optimal(cost, bound)
    assert cut_short or work == 10**6


def test_more_decimals_than_any_width_table_could_hold_change_nothing():
    table = product_table(200, 1)
    coarse = shelfspace.read_problem(table, shelf_width=9000)
    fine = shelfspace.read_problem(table | {"width": table["width"] - 1e-6}, shelf_width=9000)
    assert fine.width_scale == 10**6
    assert_proves(shelfspace.solve(fine, "exact"), shelfspace.solve(coarse, "exact").objective)


def test_identical_products_share_the_shelf_evenly():
    table = {name: np.repeat(column, 5000) for name, column in product_table(1).items()}
    table |= {"product": [str(number) for number in range(5000)], "width": [3.7] * 5000}
    result = shelfspace.solve(shelfspace.read_problem(table, shelf_width=3.7 * 12_500 + 2), "exact")
    assert result.status == "optimal"
    assert np.bincount(result.facings).tolist() == [0, 0, 2500, 2500]


@pytest.mark.parametrize("cover", [0.3, 1.0, 3.0])
def test_fast_sellers_need_no_table_of_products_by_shelf_width(cover):
    table = product_table(1000, 2) | {
        "mean_daily_sales": [10_000.0] * 1000,
        "std_daily_sales": [500.0] * 1000,
    }
    width = round(cover * 10_000 * table["days_to_delivery"] @ table["width"]) + 0.1
    problem = shelfspace.read_problem(table, shelf_width=width)
    with pytest.raises(shelfspace.Unsupported):
        problem.tabulate()
    assert shelfspace.solve(problem, "exact").status == "optimal"


def test_elastic_products_need_no_table_of_products_by_shelf_width():
    table = product_table(4000, 3) | {"space_elasticity": [0.17] * 4000}
    problem = shelfspace.read_problem(table, shelf_width=150_000)
    with pytest.raises(shelfspace.Unsupported):
        problem.tabulate()
    assert shelfspace.solve(problem, "exact").status == "optimal"


def test_a_hard_subset_sum_ends_at_its_limit_with_plan_and_bound():
    widths = np.random.default_rng(0).uniform(1e3, 1e4, 400).round(6)
    ones = np.ones(400)
    table = product_table(400) | {"width": widths, "value": widths + 1e3, "max_facings": ones}
    table |= {"mean_daily_sales": ones, "std_daily_sales": 0 * ones, "days_to_delivery": ones}
    problem = shelfspace.read_problem(table, shelf_width=round(widths.sum() / 2))
    result = shelfspace.solve(problem, "exact", time_limit=0.3)
    assert result.status == "feasible"
    assert "killed" not in (result.message or "")
    assert 0 < result.objective - result.bound < 1e-2 * result.objective


def test_tied_optional_products_are_proven_though_the_shelf_cannot_be_filled():
    same = {
        "mean_daily_sales": 2,
        "std_daily_sales": 0,
        "days_to_delivery": 5,
        "min_facings": 3,
        "optional": True,
    }
    table = product_table(20_000) | {name: [value] * 20_000 for name, value in same.items()}
    problem = shelfspace.read_problem(table | {"width": [4, 7] * 10_000}, shelf_width=100_001)
    assert_proves(shelfspace.solve(problem, "exact"), 2 * 20_000 - 25_000 / 5)


def test_a_cost_term_that_pays_for_very_many_facings_is_not_cut_off(monkeypatch):
    class Display(shelfspace.CostTerm):
        name = "display"

        def cost(self, problem, products, facings, shelves):
            return np.where((products == 0) & (facings >= 150), -1000.0, 0.0)

    monkeypatch.setattr(one_shelf, "_SMALL_TABLE", 0)
    table = product_table(30) | {"width": np.ones(30), "space_elasticity": np.full(30, 0.1)}
    problem = shelfspace.read_problem(table, shelf_width=200, costs=[Display()])
    assert_proves(shelfspace.solve(problem, "exact"), by_width_table(problem))
