import math
from datetime import date
from statistics import mean, stdev

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import InputError


def figures(table, product="a", store=None, **reading):
    rows = shelfspace.estimate(table, **reading).filter(product=product)
    [row] = (rows.filter(store=store) if store else rows).select("mean_daily_sales", "std_daily_sales").rows()
    return pytest.approx(row)


def plain(values, days=1):
    return mean(values) / days, stdev(values) / math.sqrt(days)


def test_a_trading_day_without_a_row_is_a_zero(sales):
    assert figures(sales(a=[4, None, 2, 6, None], b=[5] * 5)) == plain([4, 0, 2, 6, 0])


def test_a_shut_day_counts_only_in_the_stores_that_traded(sales, caplog):
    table = pl.concat([sales(store="1", a=[4, None, 2, 6]), sales(store="2", a=[4, None, 2, 6], b=[3] * 4)])
    assert figures(table, store="1") == plain([4, 2, 6])
    assert figures(table, store="2") == plain([4, 0, 2, 6])
    assert "sold nothing: 1." in caplog.text


def test_a_day_of_zeros_is_shut_in_a_busy_store_and_a_zero_for_a_lone_product(sales):
    assert figures(sales(a=[40, 0, 20, 60], b=[9, 0, 9, 9])) == plain([40, 20, 60])
    assert figures(sales(a=[40, 0, 20, 60])) == plain([40, 0, 20, 60])


def test_thin_sales_keep_their_empty_days_but_not_a_weekday_that_never_sells(sales):
    days = [1 if day % 3 == 0 and day % 7 != 6 else None for day in range(64)]
    assert figures(sales(a=days)) == plain([units or 0 for day, units in enumerate(days) if day % 7 != 6])


@pytest.mark.parametrize("before", [None, 0])
def test_days_before_a_launch_are_not_zeros(sales, before):
    assert figures(sales(a=[before] * 20 + [3, 5, None, 4], b=[5] * 24)) == plain([3, 5, 0, 4])


@pytest.mark.parametrize("days", [([None] * 6 + [1]) * 5, [None] * 34 + [1]])
def test_a_slow_sellers_first_sale_is_no_launch(sales, days):
    assert figures(sales(a=days, b=[5] * 35)) == plain([units or 0 for units in days])


def test_repeated_rows_add_up_and_returns_come_off_their_day_down_to_zero(sales, caplog):
    table = pl.concat([sales(a=[4, 5, 1, 7], b=[5] * 4), sales(a=[4, -2, -3])])
    assert figures(table) == plain([8, 3, 0, 7])
    assert "repeat a product and date: 3" in caplog.text
    assert "negative rows): 2" in caplog.text


@pytest.mark.parametrize("every", [7, 14, 28])
def test_totals_of_whole_weeks_are_not_read_as_days(sales, every, caplog):
    table = sales(every, a=[70, 140, None, 35, None, 21], b=[7, 7, None, 7, 7, 7])
    assert figures(table) == plain([70, 140, 35, 0, 21], every)
    assert "each figure is the total of" in caplog.text


def test_weeks_are_found_when_holidays_move_a_date(sales):
    table = sales(7, a=[70, 140, 35, 21, 7, 14, 28, 63])
    moved = table.with_columns(pl.col("date").replace(date(2024, 1, 22), date(2024, 1, 23)))
    assert figures(moved) == plain(table["units"].to_list(), 7)


def test_weeks_are_found_when_each_product_has_its_own_weekday(sales):
    parts = [sales(7, **{name: [70, 140, 35]}) for name in "abcdefg"]
    table = pl.concat(part.with_columns(pl.col("date") + pl.duration(days=k)) for k, part in enumerate(parts))
    assert shelfspace.estimate(table).filter(product="a")["mean_daily_sales"][0] == pytest.approx(245 / 21)


@pytest.mark.parametrize("at_end", [False, True])
def test_a_month_counts_for_its_own_number_of_days(at_end):
    months = pl.date_range(date(2023, 1, 1), date(2023, 12, 1), "1mo", eager=True)
    table = {"date": months.dt.month_end() if at_end else months, "product": ["a"] * 12}
    assert figures(pl.DataFrame(table | {"units": months.dt.month_end().dt.day().cast(int) * 10})) == (10, 0)


def test_a_retail_calendar_of_four_four_and_five_weeks_is_monthly(sales):
    weeks = [300 if week % 13 in (0, 4, 8) else None for week in range(52)]
    assert shelfspace.estimate(sales(7, a=weeks))["mean_daily_sales"][0] == pytest.approx(3600 / 365.25)


def test_the_stated_period_wins_over_the_dates(sales):
    assert figures(sales(7, a=[70, 140, 35]), sales_period="day") == plain([70, 140, 35])


@pytest.mark.parametrize(
    ("days", "period"),
    [([50], None), ([50, *[None] * 4, 60, *[None] * 10, 70, *[None] * 8, 40], None), ([5, 6, 7], "week")],
)
def test_an_unclear_or_contradicted_period_is_refused(sales, days, period):
    with pytest.raises(InputError, match="--sales-period"):
        shelfspace.estimate(sales(a=days), sales_period=period)


def test_long_wide_and_till_lines_agree(sales, tmp_path, caplog):
    table = sales(a=[4, 1, None, 3], b=[2, 3, 5, 1])
    lines = [
        f"{day} 1{sale}:30,{product}" for day, product, units in table.rows() for sale in range(int(units))
    ]
    (tmp_path / "till.csv").write_text("\n".join(["date,product", *lines]))
    shapes = [
        table.pivot("date", index="product"),
        table.pivot("product", index="date"),
        tmp_path / "till.csv",
    ]
    for shape in shapes:
        assert figures(shape) == plain([4, 1, 0, 3])
    assert "repeat" not in caplog.text


def test_shuffled_rows_give_each_series_its_own_moments(sales):
    rng = np.random.default_rng(0)
    units = rng.poisson(2, (3, 2, 8, 30)) + (np.arange(30) == 0)
    table = pl.concat(
        sales(
            store=f"S{s}",
            category=f"K{k}",
            **{f"p{p}": [u or None for u in units[s, k, p]] for p in range(8)},
        )
        for s in range(3)
        for k in range(2)
    )
    estimates = shelfspace.estimate(table.sample(fraction=1, shuffle=True, seed=0))
    assert estimates["mean_daily_sales"].to_numpy() == pytest.approx(units.mean(axis=3).ravel())
    assert estimates["std_daily_sales"].to_numpy() == pytest.approx(units.std(axis=3, ddof=1).ravel())


def test_the_public_juice_is_weekly(shared_data):
    path = shared_data / "sales" / "juice_weekly.csv.gz"
    weeks = pl.read_csv(path).filter(store=2, product="Tropicana 64 oz")["units"].to_list()
    assert figures(path, "Tropicana 64 oz", "2") == plain(weeks, 7)


def test_the_command_prints_json_and_saves_a_table_that_can_be_solved(sales, cli, tmp_path):
    sales(**{"007": [4, 2, 6], "=1+1": [1, 1, 1]}).write_csv(tmp_path / "sales.csv")
    document = cli("estimate", "sales.csv", "--format", "json", "-o", "demand.csv").json
    first = document["products"][0]
    assert (document["format_version"], first["store"], first["product"]) == (1, None, "007")
    assert (first["mean_daily_sales"], first["std_daily_sales"]) == (4, 2)
    problem = shelfspace.read_problem(tmp_path / "demand.csv", shelf_width=9, width=1, days_to_delivery=2)
    assert (problem.products, problem.demand.mean.tolist()) == (("007", "=1+1"), [4, 1])
    assert "4.000" in cli("estimate", "sales.csv").stdout
    assert "input files" in cli("estimate", "sales.csv", "-o", "sales.csv", code=2).stderr
