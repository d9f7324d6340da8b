import pickle

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import InputError

MODELS = ["normal", "poisson", "gamma", "negative-binomial", "empirical", "forecast"]


def read(products, table, demand="normal"):
    return shelfspace.read_problems(
        products, sales=table, shelf_width=50, width=1, days_to_delivery=2, demand=demand
    )


def means(products, table):
    return [problem.demand.mean.tolist() for problem in read(products, table)]


def test_normal_takes_the_figures_of_estimate_in_place_of_the_tables(sales):
    table = sales(a=[None] * 9 + [4, 2, None, 6], b=[5, None, 1] + [3] * 10, c=[9] * 13)
    [problem] = read({"product": ["a", "b", "c"], "mean_daily_sales": [99] * 3}, table)
    estimates = shelfspace.estimate(table)
    assert problem.demand.mean == pytest.approx(estimates["mean_daily_sales"].to_numpy())
    assert problem.demand.std == pytest.approx(estimates["std_daily_sales"].to_numpy())


def test_the_default_with_sales_is_the_forecast(sales):
    assert read({"product": ["a"]}, sales(a=[3, 4] * 9), None)[0].demand.distribution.name == "forecast"


def test_products_without_history_and_sales_without_a_product_are_listed(sales, caplog):
    products = {"product": ["a", "known", "new"], "mean_daily_sales": [None, 7.0, None]}
    assert means(products, sales(a=[3, 3], stray=[1, 1])) == [[3, 7, 0]]
    notices = "\n".join(caplog.messages)
    assert '"known", so the table\'s own mean' in notices
    assert '"new", so they are planned as selling nothing' in notices
    assert "25% of the units" in notices
    assert '"stray"' in notices


@pytest.mark.parametrize("demand", MODELS)
def test_a_product_without_history_changes_no_other_and_survives_pickling(sales, demand):
    table = sales(a=[3, 9, 1, 4] * 7, b=[2, 0, 1, 1] * 7)
    [alone] = read({"product": ["a", "b"]}, table, demand)
    [mixed] = read({"product": ["a", "new", "b"], "mean_daily_sales": [None, 50.0, None]}, table, demand)
    mixed = pickle.loads(pickle.dumps(mixed))
    assert mixed.objective([[7, 0, 2]]) == pytest.approx(alone.objective([7, 2]) + 50)


def test_a_new_product_borrows_its_references_sales_until_it_has_its_own(sales):
    table = sales(old=[6] * 20, young=[None] * 15 + [2] * 5)
    products = {"product": ["new", "young"], "reference_product": ["old", "old"]}
    assert means(products, table) == [[6, (15 * 6 + 5 * 2) / 20]]


def test_a_reference_without_sales_is_refused_with_its_row(sales):
    with pytest.raises(InputError, match=r'row \d+, reference_product: "odl" has no sales'):
        read({"product": ["old", "new"], "reference_product": [None, "odl"]}, sales(old=[6, 5]))


def test_sales_of_none_of_the_products_are_refused(sales):
    with pytest.raises(InputError, match="no sales of any product"):
        read({"product": ["x"]}, sales(a=[6, 5]))


def test_barcodes_join_after_losing_their_leading_zeros(sales):
    assert means({"product": ["0012345"]}, sales(**{"12345": [6, 4]})) == [[5]]


def test_each_store_has_its_own_sales_and_sales_without_a_store_serve_all(sales):
    products = {"store": ["2", "1", "3"], "product": ["a"] * 3}
    by_store = pl.concat([sales(store="1", a=[3, 5]), sales(store="2", a=[7, 9])])
    assert means(products, by_store) == [[8], [4], [0]]
    assert means(products, sales(a=[3, 5])) == [[4]] * 3


def test_categories_tell_apart_products_that_share_ids(sales):
    table = pl.concat([sales(category="tea", a=[3, 5]), sales(category="jam", a=[7, 9])])
    assert means({"category": ["jam", "tea"], "product": ["a", "a"]}, table) == [[8], [4]]
    assert means({"category": ["jam"], "product": ["a"]}, table) == [[8]]


def test_a_product_that_moved_category_keeps_all_its_sales(sales):
    table = pl.concat(
        [sales(category="tea", a=[3, 5], b=[1] * 4, c=[1] * 4), sales(category="jam", a=[None, None, 7, 9])]
    )
    assert means({"category": ["jam"], "product": ["a"]}, table) == [[6]]


@pytest.mark.parametrize("demand", MODELS)
def test_weekly_totals_give_daily_demand(sales, demand):
    weeks = np.random.default_rng(0).poisson(700, 30)
    assert read({"product": ["a"]}, sales(7, a=weeks), demand)[0].demand.mean == pytest.approx(100, rel=0.03)


@pytest.mark.parametrize(("periods", "step", "marked"), [(60, 1, False), (400, 1, True), (80, 7, False)])
def test_a_category_is_fitted_within_a_chain_exactly_as_it_is_alone(periods, step, marked, monkeypatch):
    """Among them: late launches, spells off sale, a product without sales, and a category that never sold."""
    monkeypatch.setattr("shelfspace.sales.histories._BATCH_CELLS", 25 * periods)
    rng, category = np.random.default_rng(0), np.arange(7).repeat([9, 1, 17, 3, 8, 2, 11])
    ids = np.arange(category.size)
    units = rng.poisson(rng.lognormal(0.5, 1.5, (ids.size, 1)), (ids.size, periods))
    units[1::5, : periods // 3] = units[2::7, periods // 2 : -9] = units[category == 5] = 0
    dates = np.datetime64("2024-01-01") + step * np.arange(periods)
    sales = pl.DataFrame(
        {"product": ids.repeat(periods), "date": np.tile(dates, ids.size), "units": units.ravel()}
    )
    sales = sales.filter(pl.col("product") != 4).with_columns(sold_out=(pl.col("units") == 5) & marked)
    products = {
        "category": category,
        "product": ids,
        "width": 1,
        "days_to_delivery": rng.choice([1, 2.5, 7], ids.size),
    }
    for problem in shelfspace.read_problems(products, sales=sales, shelf_width=9):
        alone = shelfspace.read_problem(products, sales=sales, shelf_width=9, category=problem.category)
        assert np.array_equal(problem.demand.mean, alone.demand.mean)
        assert np.array_equal(problem.cost_table.costs, alone.cost_table.costs)
