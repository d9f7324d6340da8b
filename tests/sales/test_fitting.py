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
