import math

import pytest


@pytest.fixture
def demand(layout):
    def read(cells, **options):
        found = layout({"product": ["a"], "width": 1, "days_to_delivery": 1, **cells}, **options)
        return found.products.select("mean_daily_sales", "std_daily_sales").row(0)

    return read


@pytest.mark.parametrize(
    ("columns", "options", "days"),
    [
        ({"weekly_sales": 210, "weekly_std": 6}, {}, 7),
        ({"Units per month": 210, "std": 6}, {}, 30),
        ({"sales": 210, "sd": 6}, {"sales_period": "weekly"}, 7),
        ({"mean_daily_sales": 210, "std_daily_sales": 6}, {"sales_period": "week"}, 7),
        ({"monthly_demand": 210, "sd": 6}, {"columns": {"mean_daily_sales": "monthly_demand"}}, 30),
        ({"Absatz": 210, "sd": 6}, {"columns": {"weekly_sales": "Absatz"}}, 7),
        ({"Absatz": 210, "sd": 6}, {"columns": {"mean_daily_sales": "Absatz"}}, 1),
    ],
)
def test_the_mean_shrinks_with_the_days_and_the_deviation_with_their_root(demand, columns, options, days):
    assert demand(columns, **options) == pytest.approx((210 / days, 6 / math.sqrt(days)))


def test_sales_of_an_unknown_period_need_the_flag(demand, refusal):
    assert "--sales-period" in refusal(demand, {"sales": 210})


def test_a_flag_that_contradicts_the_header_is_refused(demand, refusal):
    assert "covers a month" in refusal(demand, {"monthly_sales": 210}, sales_period="week")


def test_without_a_deviation_a_stated_one_is_assumed(demand, caplog):
    assert demand({"mean_daily_sales": 8}) == (8, 4)
    assert "variance = 2 x mean" in caplog.text
    assert demand({"mean_daily_sales": 8, "std_daily_sales": None}, variance_ratio=0.5) == (8, 2)


def test_one_blank_deviation_is_a_fault_unless_a_ratio_is_given(layout, refusal):
    goods = {"product": ["a", "b"], "width": 1, "mean_daily_sales": 8, "std_daily_sales": [1, None]}
    assert "row 2, std_daily_sales" in refusal(layout, goods, days_to_delivery=1)
    assert layout(goods, days_to_delivery=1, variance_ratio=2).products["std_daily_sales"].to_list() == [1, 4]


def test_with_a_sales_history_nothing_is_needed_or_assumed(products):
    found = products({"product": ["a", "b"], "width": 1, "mean_daily_sales": [7, None]}, sales_period="week")
    assert found["mean_daily_sales"] == [7, None]
    assert "std_daily_sales" not in found
