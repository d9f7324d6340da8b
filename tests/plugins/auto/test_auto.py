import numpy as np
import pytest

import shelfspace
from benchmarks.bays import bay
from shelfspace_generated import generate, product_table, shelf_table


def changes(result):
    present, facings = result.problem.present, np.array(result.facings)
    moved = (
        False if present.shelves is None else (facings > 0) & (np.array(result.shelves) != present.shelves)
    )
    return int(((facings != present.facings) | moved).sum())


def on_like_shelves(count, shelf_count, seed):
    products = product_table(count, seed, sized=True)
    shelves = shelf_table(products, shelf_count) | {"shelf": list("ABCDEF")[:shelf_count]}
    return products, shelves | {"height": np.full(shelf_count, 40), "depth": np.full(shelf_count, 50)}


def with_present(products, shelves, facings, places, **options):
    names = [shelves["shelf"][place] if count else None for count, place in zip(facings, places, strict=True)]
    table = products | {"current_facings": np.array(facings), "current_shelf": names}
    return shelfspace.read_problem(table, shelves=shelves, **options)


@pytest.mark.parametrize("substitution", [0, 0.5])
def test_an_optimal_present_plan_is_kept(substitution):
    products, shelves = on_like_shelves(14, 3, 0)
    best = shelfspace.solve(shelfspace.read_problem(products, shelves=shelves, substitution=substitution))
    places = (np.array(best.shelves) + 1) % 3
    result = shelfspace.solve(
        with_present(products, shelves, best.facings, places, substitution=substitution)
    )
    assert (result.status, changes(result)) == ("optimal", 0)


@pytest.mark.parametrize(("count", "shelf_count", "seed"), [(12, 3, 1), (30, 4, 2), (60, 6, 3)])
def test_on_like_shelves_only_what_is_wrong_changes(count, shelf_count, seed):
    products, shelves = on_like_shelves(count, shelf_count, seed)
    best = shelfspace.solve(shelfspace.read_problem(products, shelves=shelves))
    facings, order = np.array(best.facings), np.random.default_rng(seed).permutation(count)
    facings[np.flatnonzero(facings > 1)[:2]] -= 1
    # In another order, the solver comes to another of the many equal ways to divide the products.
    products = {name: np.array(column)[order] for name, column in products.items()}
    places = (np.array(best.shelves)[order] + 1) % shelf_count
    result = shelfspace.solve(with_present(products, shelves, facings[order], places))
    assert (result.status, changes(result)) == ("optimal", 2)


TWINS = {
    "product": ["a", "b", "c", "unsold"],
    "width": [10, 10, 7, 1],
    "mean_daily_sales": [2, 2, 1, 0],
    "std_daily_sales": [1, 1, 1, 0],
    "days_to_delivery": [2, 2, 2, 2],
}


@pytest.mark.parametrize("present", [(3, 4), (4, 3)])
def test_like_products_do_not_trade_places_and_an_idle_one_stays(present):
    problem = shelfspace.read_problem(TWINS | {"current_facings": [*present, 0, 1]}, shelf_width=85)
    assert list(shelfspace.solve(problem).facings) == [*present, 2, 1]


def test_nor_do_they_in_a_long_chain():
    presents = [(3, 4, 0, 0), (4, 3, 0, 0), (0, 0, 2, 1)] * 70
    table = {name: column * len(presents) for name, column in TWINS.items()}
    table |= {
        "category": np.arange(len(presents)).repeat(4).astype(str),
        "current_facings": np.ravel(presents),
    }
    results = list(shelfspace.solve_all(shelfspace.read_problems(table, shelf_width=85)))
    assert {result.status for result in results} == {"optimal"}
    assert [changes(result) for result in results] == [1, 1, 2] * 70


def test_without_a_time_limit_a_hard_bay_has_the_same_answer_each_time(monkeypatch):
    monkeypatch.setattr("shelfspace_auto._EFFORT", 0.2)
    problem = bay(60, 6, "roomy", False, seed=18, substitution=0.5)
    first, second = (shelfspace.solve(problem, seed=seed) for seed in (0, 1))
    assert (first.status, first.objective, first.bound) == ("feasible", second.objective, second.bound)


def test_where_the_cost_table_would_outlast_the_limit_the_planners_rule_answers():
    problem = generate(1000, shelves=150, demand="negative-binomial")
    result = shelfspace.solve(problem, time_limit=2)
    assert (result.status, result.solver) == ("feasible", "proportional")
    assert result.objective == shelfspace.solve(problem, "proportional").objective
