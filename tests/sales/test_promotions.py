"""The calendar: promotions, the season, and the days that a plan is for."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import InputError

pytestmark = pytest.mark.filterwarnings("error")
NAMES, NEXT = list("abcdef"), 364


def day(number):
    return date(2024, 1, 1) + timedelta(int(number))


def calendar(*rows):
    return pl.DataFrame(
        [(name, day(a), day(b)) for name, a, b in rows], ["product", "start", "end"], orient="row"
    )


#: All but "f" have a week of promotion in every eight.
PAST = [(name, 7 * week, 7 * week + 6) for at, name in enumerate(NAMES[:-1]) for week in range(at, 52, 8)]


@pytest.fixture
def history(sales):
    def of(uplift=4, diverted=0.0, every=1):
        promoted = np.zeros((6, NEXT))
        for name, first, last in PAST:
            promoted[NAMES.index(name), first : last + 1] = 1
        rate = 10 * (1 + (uplift - 1) * promoted) * (1 - diverted * (promoted.sum(axis=0) - promoted))
        units = np.random.default_rng(0).poisson(rate).reshape(6, -1, every).sum(axis=2)
        return sales(every, **dict(zip(NAMES, units, strict=True)))

    return of


def read(sales, promotions=None, products=None, **options):
    options = {"shelf_width": 600, "width": 1, "days_to_delivery": 7, "horizon_days": 28} | options
    return shelfspace.read_problem(
        products or {"product": NAMES}, sales=sales, promotions=promotions, **options
    )


@pytest.mark.parametrize("every", [1, 7])
@pytest.mark.parametrize(
    "model", ["normal", "poisson", "gamma", "negative-binomial", "empirical", "forecast"]
)
def test_planned_days_get_the_uplift_that_like_products_had(history, model, every):
    planned = calendar(
        *PAST, ("a", NEXT, NEXT + 13), ("f", NEXT + 21, NEXT + 99), ("b", NEXT + 28, NEXT + 40)
    )
    demand = read(history(every=every), planned, demand=model).demand
    assert demand.mean == pytest.approx([25, 10, 10, 10, 10, 17.5], rel=0.1)
    products = np.arange(6)
    assert demand.loss(products, np.zeros(6), demand.mean) == pytest.approx(7 * demand.mean, rel=1e-3)
    # Twice the plain cycle is too little only in a promotion.
    assert np.flatnonzero(demand.loss(products, np.full(6, 140.0), demand.mean) > 5).tolist() == [0, 5]


def test_weeks_that_are_dated_by_their_end_line_up_with_the_calendar(history):
    weeks, planned = history(every=7), calendar(*PAST, ("a", NEXT, NEXT + 13))
    by_end = weeks.select("product", "units", (pl.col("date") + timedelta(6)).alias("Week ending"))
    assert np.array_equal(read(by_end, planned).demand.mean, read(weeks, planned).demand.mean)


def test_a_siblings_promotion_takes_sales_away(history):
    table = history(diverted=0.3)
    alone, beside = (read(table, calendar(*PAST, *more)).demand.mean[5] for more in ([], [("a", NEXT, 999)]))
    assert (alone, beside) == pytest.approx((10, 7), rel=0.08)


def test_a_calendar_that_explains_nothing_changes_nothing(history):
    table, planned = history(uplift=1), calendar(*PAST, ("a", NEXT, NEXT + 13))
    assert np.array_equal(read(table, planned).demand.std, read(table).demand.std)


def test_a_promotion_holds_in_its_store_or_else_in_all(history):
    table = pl.concat(history().with_columns(store=pl.lit(name)) for name in ("North", "South"))
    planned = calendar(*PAST, ("a", NEXT, 999)).with_columns(store=pl.Series([None] * len(PAST) + ["north"]))
    means = [read(table, planned, store=name).demand.mean[0] for name in ("North", "South")]
    assert means == pytest.approx([40, 10], rel=0.1)


def test_categories_that_are_fitted_together_each_keep_their_own_promotions(history):
    table, planned = history(), calendar(*PAST[:20], ("a", NEXT, 999))
    products = {"product": NAMES, "category": list("xxxyyy")}
    together = shelfspace.read_problems(
        products,
        sales=table,
        promotions=planned,
        shelf_width=600,
        width=1,
        days_to_delivery=7,
        horizon_days=28,
    )
    for problem in together:
        alone = read(table, planned, products, category=problem.category).demand
        assert problem.demand.std == pytest.approx(alone.std, rel=1e-9)
    assert together[0].demand.mean[0] == pytest.approx(40, rel=0.1)


def test_a_new_product_borrows_its_references_promotions_but_plans_its_own(history):
    products = {"product": [*NAMES, "new"], "reference_product": [None] * 6 + ["a"]}
    means = read(history(), calendar(*PAST, ("a", NEXT, 999)), products).demand.mean
    assert means[[0, 6]] == pytest.approx([40, 10], rel=0.1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("a", 9, 8)], 'row 1, end: "2024-01-09" is before the start, 2024-01-10'),
        ([("x", 1, 2)], 'row 1, product: "x" is in neither'),
    ],
)
def test_a_calendar_that_cannot_be_used_is_refused(history, rows, message):
    with pytest.raises(InputError, match=message):
        read(history(), calendar(*rows))


def test_an_end_in_the_year_9999_is_called_too_late_and_not_misspelt(history):
    with pytest.raises(InputError, match='end: "9999-12-31" is outside 1901 to 2199'):
        read(history(), {"product": ["a"], "start": ["2024-01-01"], "end": ["9999-12-31"]})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("a", 1, 2), ("x", 1, 2), ("y", 1, 2)], 'row 2, product: "x" is in neither'),
        ([("a", 1, 30), ("b", 5, 6), ("a", 30, 31)], 'row 3: the promotion of "a" overlaps that in row 1'),
        ([("a", 1, 2)], "no promotion falls between 2024-12-30 and 2025-01-26"),
        ([("a", NEXT, NEXT)], 'no past promotion to learn an uplift from for "a"'),
    ],
)
def test_what_is_left_out_of_a_calendar_is_said(history, caplog, rows, message):
    read(history(), calendar(*rows))
    assert message in caplog.text


def test_overlapping_days_count_once(history):
    once, twice = (read(history(), calendar(*PAST * n, ("a", NEXT, 999))).demand.mean for n in (1, 2))
    assert np.array_equal(once, twice)


@pytest.mark.parametrize("seed", range(40))
def test_any_history_and_calendar_give_a_falling_convex_loss(seed):
    from shelfspace_demand.forecast import Forecast

    rng = np.random.default_rng(seed)
    shape, period = (rng.choice([1, 4]), rng.choice([1, 3, 30, 400])), rng.choice([1, 7, 30])
    promoted, horizon = rng.random(shape) < rng.choice([0, 0.2, 1], (shape[0], 1)), rng.choice([1, 28, 400])
    units = rng.poisson(rng.choice([0, 0.05, 3, 1e7], (shape[0], 1)) * (1 + 9 * promoted)) * 1.0
    units[0, : rng.integers(shape[1])] = np.nan
    dates = np.datetime64("2024-01-01") + period * np.arange(shape[1])
    planned = rng.random((shape[0], horizon)) < rng.choice([0, 0.2, 1])
    days = dates[-1] + period + np.arange(horizon)
    history = shelfspace.History(units, period, dates, promoted=promoted, plan_dates=days, planned=planned)
    demand = Forecast().fit(history, rng.choice([0.5, 7, 60], shape[0]))
    for product, mean in enumerate(demand.mean):
        cycle, products = mean * demand.days[product], np.full(50, product)
        stock, means = np.linspace(0, 6 * cycle + 1, 50), np.full(50, mean)
        losses = demand.loss(products, stock, means)
        assert losses[0] == pytest.approx(cycle)
        assert mean <= 100 * (np.nanmax(units) + 1)
        assert (np.diff(losses) <= 1e-9 * cycle).all()
        assert (np.diff(losses, 2) >= -1e-9 * cycle).all()
        assert demand.convex_floor(products, stock, means, means) == pytest.approx(losses)


def test_the_same_weeks_of_last_year_get_about_a_third_of_the_weight(sales):
    units = np.full((2, 500), 10)
    units[0, 200:260] = 50
    table, products = sales(a=units[0], b=units[1]), {"product": ["a", "b"]}
    season, other = (read(table, None, products, plan_from=day(at)).demand.mean for at in (364 + 215, 510))
    assert season[0] == pytest.approx(0.3 * 50 + 0.7 * other[0] + 0.7, rel=0.1)
    assert season[1] == pytest.approx(10, rel=0.06)


def test_a_plan_from_a_past_day_sees_only_the_sales_before_it(history, caplog):
    cut, whole = read(history().filter(pl.col("date") < day(200))), read(history(), plan_from=day(200))
    assert np.array_equal(cut.demand.std, whole.demand.std)
    assert "sales from 2024-07-19 on are not used" in caplog.text
    with pytest.raises(InputError, match="leaves no sales"):
        read(history(), plan_from="2024-01-01")


@pytest.mark.parametrize(
    "option", [{"promotions": "p.csv"}, {"plan_from": "2025-01-01"}, {"horizon_days": 7}]
)
def test_the_calendar_needs_sales(examples, option):
    with pytest.raises(InputError, match="give them with --sales"):
        shelfspace.read_problem(examples / "cereals.csv", shelf_width=200, **option)


def test_a_back_test_knows_the_calendar_but_no_later_sales(history):
    def runs(table, promotions):
        options = {"width": 1, "days_to_delivery": 7, "shelf_width": 700, "solvers": "exact", "jobs": 1}
        return shelfspace.backtest(
            {"product": NAMES},
            sales=table,
            promotions=promotions,
            plan_from=day(336),
            horizon_days=28,
            **options,
        ).runs

    table = history().with_columns(sold_out=pl.col("units") > 45)
    later = table.with_columns(pl.col("units") * (1 + (pl.col("date") >= day(336))))
    told, changed, untold = runs(table, calendar(*PAST)), runs(later, calendar(*PAST)), runs(table, None)
    assert told["predicted_lost_units"].to_list() == changed["predicted_lost_units"].to_list()
    assert told["lost_units"][0] < 0.9 * untold["lost_units"][0]
    # The baseline, which comes last, is told nothing.
    assert told["predicted_lost_units"][-1] == untold["predicted_lost_units"][-1]
