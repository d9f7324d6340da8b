from datetime import date

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import InputError

pytestmark = pytest.mark.usefixtures("kept_workers")


def backtest(table, products="a", shelf_width=5, days_to_delivery=2, **options):
    return shelfspace.backtest(
        {"product": list(products)},
        sales=table,
        shelf_width=shelf_width,
        width=1,
        days_to_delivery=days_to_delivery,
        **{"solvers": "exact", "jobs": 1} | options,
    )


@pytest.fixture
def random_sales(sales):
    return lambda days: sales(
        **dict(zip("abc", np.random.default_rng(0).poisson([[2], [5], [9]], (3, days)), strict=True))
    )


def test_a_replay_matches_a_hand_calculation(sales):
    outcome = backtest(sales(a=[4] * 4 + [1, 2, 9, 3]), demands="normal", history_days=4, horizon_days=4)
    row = outcome.summary().row(0, named=True)
    # A stock of 5 meets windows of 3, 11 and 12 units. Four days are two cycles, and the past had 8 in each.
    assert row["units"] == pytest.approx(2 * 26 / 3)
    assert row["lost_units"] == pytest.approx(2 * 13 / 3)
    assert row["fill_rate"] == pytest.approx(0.5)
    assert row["refills"] == pytest.approx(2 * 4 / 3)
    assert row["predicted_lost_units"] == pytest.approx(2 * 3)
    assert row["predicted_to_realised"] == pytest.approx(9 / 13)


def test_the_saving_is_against_space_to_sales(sales):
    # Both sell 4 a day. Shares give each 6 facings, which loses a unit a day; 4 and 8 lose nothing.
    table = sales(a=[4] * 40, b=[8, 0] * 20)
    summary = backtest(table, "ab", 12, 1, demands="empirical").summary()
    assert summary.select("solver", "demand", "lost_units", "saving").rows() == [
        ("exact", "empirical", 0, 1),
        ("proportional", "normal", pytest.approx(20), 0),
    ]


def test_a_plan_sees_nothing_outside_its_history(random_sales):
    table, options = random_sales(90), {"history_days": 30, "horizon_days": 30}
    outside = ~pl.col("date").is_between(date(2024, 1, 31), date(2024, 2, 29))
    changed = table.with_columns(pl.col("units") + 50 * (outside & (pl.col("product") == "a")))
    before, after = (
        backtest(t, "abc", 40, **options).runs.filter(start=date(2024, 3, 1)) for t in (table, changed)
    )
    assert after["predicted_lost_units"].to_list() == before["predicted_lost_units"].to_list()
    assert (after["lost_units"] > before["lost_units"]).all()


@pytest.mark.parametrize(
    ("days", "history", "horizon", "starts"), [(28, 14, 7, 2), (364, 182, 91, 2), (830, 365, 91, 5)]
)
def test_the_default_spans_suit_the_length_of_the_sales(random_sales, days, history, horizon, starts):
    outcome = backtest(random_sales(days), "abc", 40)
    assert (outcome.history_days, outcome.horizon_days) == (history, horizon)
    assert outcome.summary()["plans"].to_list() == [starts] * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"days_to_delivery": 30}, "too few"),
        ({"history_days": 28}, "lower --history-days"),
        ({"horizon_days": 1}, "longest days to delivery"),
        ({"step_days": 0}, "--step-days"),
        ({"demands": ["nromal"]}, 'did you mean "normal"'),
        ({"demand": "normal"}, 'did you mean "demands"'),
    ],
)
def test_what_cannot_be_back_tested_is_refused(random_sales, options, cause):
    with pytest.raises(InputError, match=cause):
        backtest(random_sales(28), **options)


def test_a_product_is_replayed_only_once_it_has_a_past(sales, caplog):
    table = sales(a=[2] * 40, b=[None] * 25 + [9] * 15)
    assert backtest(table, "ab").summary("start").filter(solver="proportional")["units"].to_list() == (
        pytest.approx([20, 110])
    )
    assert 'before a start for "b"' in caplog.text


def test_products_without_a_store_are_replayed_in_each_and_shut_days_are_skipped(sales):
    table = pl.concat([sales(store="1", a=[3] * 20), sales(store="2", a=[5] * 17 + [None, 5, 5])])
    summary = backtest(table).summary("store").filter(solver="proportional")
    assert summary.select("store", "units").rows() == [("1", pytest.approx(30)), ("2", pytest.approx(45))]


def test_weekly_totals_are_replayed_by_the_week(sales):
    summary = backtest(sales(7, a=[70] * 16), shelf_width=50, days_to_delivery=7).summary()
    assert summary["lost_units"].to_list() == pytest.approx([8 * 20] * 3)


def test_runs_without_a_plan_are_counted_and_leave_no_figures(random_sales):
    summary = backtest(random_sales(28), "abc", min_facings=9).summary()
    assert summary.select("plans", "failures", "lost_units", "saving").unique().rows() == [(0, 2, None, None)]


def test_the_command_reports_each_solver_with_each_model(random_sales, cli, tmp_path, open_page):
    names = ["<script>alert(1)</script>", "$tea$"]
    pl.concat(random_sales(56).with_columns(store=pl.lit(name)) for name in names).write_csv(
        tmp_path / "s.csv"
    )
    (tmp_path / "p.csv").write_text("product,width,days_to_delivery\na,1,2\nb,1,2\nc,1,3\n")
    common = ["backtest", "p.csv", "--sales", "s.csv", "--shelf-width", 40, "--solver", "exact"]
    outputs = ["-o", "b.html", "-o", "b.png", "-o", "b.csv", "--format", "json"]
    document = cli(*common, "--solver", "greedy", "--demand", "gamma", "--demand", "empirical", *outputs).json
    assert [(row["solver"], row["demand"]) for row in document["summary"]] == [
        ("exact", "gamma"), ("greedy", "gamma"), ("exact", "empirical"), ("greedy", "empirical"),
        ("proportional", "normal"),
    ]  # fmt: skip
    assert pl.read_csv(tmp_path / "b.csv").height == len(document["runs"]) == 5 * 2 * 2
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")
    page = open_page(tmp_path / "b.html")
    assert names[0] in page.inner_text("main")
    assert page.evaluate("document.querySelector('img').naturalWidth") > 0
    assert "infeasible" in cli(*common, "--min-facings", 99, "-o", "none.svg", code=1).stdout
    assert "--sales" in cli("backtest", "p.csv", "--shelf-width", 40, code=2).stderr


def test_several_horizons_replay_the_same_days_and_count_the_changes(sales):
    from shelfspace.backtest.report import FORMATS

    table = sales(a=[8] * 30 + [2] * 30, b=[2] * 30 + [8] * 30)
    outcome = backtest(table, "ab", 10, 1, demands="normal", history_days=10, horizon_days=[20, 50])
    rare, often = outcome.summary().filter(solver="exact").to_dicts()
    # Both lose 6 a day from day 30: the one plan to the end, and the others until the plan of day 50.
    assert (rare["horizon_days"], rare["units"], rare["lost_units"], rare["changes"]) == (50, 500, 180, 0)
    assert (often["plans"], often["units"], often["lost_units"], often["changes"]) == (3, 500, 120, 2)
    assert "lost 33.3% fewer units, and made 2 changes against 0" in " ".join(
        FORMATS["table"](outcome).split()
    )
    with pytest.raises(InputError, match="leave out --step-days"):
        backtest(table, "ab", horizon_days=[10, 20], step_days=5)


def test_a_replay_counts_the_demand_that_empty_shelves_hid(sales):
    true = np.random.default_rng(0).poisson(6, 400)
    table = sales(a=np.minimum(true, 6)).with_columns(sold_out=true >= 6)
    row = backtest(table, "a", 6, 1, history_days=200, horizon_days=200).summary().row(0, named=True)
    assert row["lost_units"] == pytest.approx(np.maximum(true[200:] - 6, 0).sum(), rel=0.5)
    assert row["in_range"] == 1
