import numpy as np
import pytest

import shelfspace


def like_shelves(**columns):
    """Generated products on twelve equal shelves, which the optimum fills to the last millimetre."""
    rng = np.random.default_rng(2)
    products = {
        "product": [f"p{k}" for k in range(100)],
        "width": rng.integers(50, 140, 100),
        "mean_daily_sales": rng.gamma(1.5, 2, 100),
        "std_daily_sales": 1.5,
        "days_to_delivery": 2,
        "units_per_facing": 5,
    }
    return shelfspace.solve(shelfspace.read_problem(products | columns, shelves={"width": [1250] * 12}))


@pytest.fixture(scope="module")
def mirrored():
    """The optimum with its shelves in the opposite order, which is as good."""
    best = like_shelves()
    return best, [str(12 - shelf) if shelf >= 0 else None for shelf in best.shelves]


def names(result):
    return np.array([str(shelf + 1) if shelf >= 0 else None for shelf in result.shelves])


def test_preferred_shelves_are_had_where_they_cost_nothing(mirrored):
    best, wanted = mirrored
    result = like_shelves(preferred_shelf=wanted)
    assert (result.status, result.objective, names(result).tolist()) == (
        "optimal",
        pytest.approx(best.objective),
        wanted,
    )


@pytest.mark.parametrize("column", ["preferred_shelf", "current_shelf"])
def test_room_for_one_more_facing_moves_few_products(mirrored, column):
    best, wanted = mirrored
    lock = {"locked_facings": [int(best.facings[0]) + 1, *[None] * 99]}
    free, result = (
        like_shelves(**lock),
        like_shelves(**lock, **{column: wanted}, current_facings=best.facings),
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(free.objective))
    assert (names(result) != wanted).sum() < (names(free) != wanted).sum() / 4


def test_a_preferred_shelf_gives_way_to_sales_and_to_the_present_plan():
    products = {
        "product": ["a", "b"],
        "width": 10,
        "depth": 10,
        "mean_daily_sales": [9, 1],
        "days_to_delivery": 1,
    }
    products |= {"preferred_shelf": ["2", "1"]}

    def shelves(depths, **columns):
        problem = shelfspace.read_problem(products | columns, shelves={"width": [10, 10], "depth": depths})
        return shelfspace.solve(problem).shelves.tolist()

    assert shelves([30, 30]) == [1, 0]
    assert shelves([60, 30]) == [0, 1]
    assert shelves([30, 30], current_facings=1, current_shelf=["1", "2"]) == [0, 1]
