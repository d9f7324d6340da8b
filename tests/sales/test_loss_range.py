import json

import numpy as np
import pytest

import shelfspace


def solved(sales, days=182, shelf_width=45, **options):
    units = np.random.default_rng(0).poisson([[2], [5], [9]], (3, days))
    table = sales(**dict(zip("abc", units, strict=True)))
    products = {"product": list("abcd"), "mean_daily_sales": [None, None, None, 1]}
    options |= {"shelf_width": shelf_width, "width": 1, "days_to_delivery": 3}
    return shelfspace.solve(shelfspace.read_problem(products, sales=table, **options), "exact")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", ["normal", "forecast"])
@pytest.mark.parametrize("shelf_width", [1, 45, 5000])
@pytest.mark.parametrize("days", [2, 182])
def test_the_range_holds_the_predicted_loss(sales, model, shelf_width, days):
    result = solved(sales, days, shelf_width, demand=model)
    low, high = result.lost_sales_range
    assert 0 <= low <= result.lost_sales.sum() + 1e-12 <= high + 2e-12 < 100


def test_it_widens_with_less_history_and_with_a_shorter_horizon(sales):
    usual, young, brief = (
        np.ptp(solved(sales, **options).lost_sales_range)
        for options in ({}, {"days": 21}, {"horizon_days": 14})
    )
    assert usual < min(young, brief)


def test_it_is_in_the_text_the_json_and_the_page(sales, tmp_path, capsys):
    from shelfspace.plans.report.text import print_plans

    result = solved(sales)
    for name in ("plan.json", "plan.html"):
        result.write(tmp_path / name)
    print_plans(result._alone(), "table")
    [record] = json.loads((tmp_path / "plan.json").read_text())["results"]
    assert record["lost_sales_range"] == list(result.lost_sales_range)
    shown = "{:.2f} to {:.2f} lost units a day".format(*result.lost_sales_range)
    assert shown in capsys.readouterr().out
    assert shown in (tmp_path / "plan.html").read_text()


def test_there_is_none_without_sales_or_without_a_plan(sales, examples):
    assert solved(sales, min_facings=99).lost_sales_range is None
    problem = shelfspace.read_problem(examples / "cereals.csv", shelf_width=200)
    assert shelfspace.solve(problem, "greedy").lost_sales_range is None
