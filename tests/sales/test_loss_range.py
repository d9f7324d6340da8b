import json

import numpy as np
import pytest

import shelfspace
from shelfspace import Demand, History
from shelfspace.model.variability import Variability
from shelfspace_demand.continuous import Normal
from shelfspace_demand.counts import Poisson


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


def span(units, stock, first=None, model=Normal, days=7):
    """For 91 days from day `first`, with the plain means and deviations."""
    dates = np.datetime64("2024-01-01") + np.arange(units.shape[1])
    history = History(units * 1.0, 1, dates, plan_dates=dates[0] + (first or dates.size) + np.arange(91))
    demand = Demand(history.daily_mean(), history.daily_std(), np.full(len(units), days * 1.0), model())
    return Variability(history, 91).loss_range(demand, np.full(len(units), stock * 1.0), demand.mean)


def swinging(rng, shape):
    """Daily sales of about 5, whose level changes each week."""
    return rng.poisson(5 * rng.lognormal(-0.18, 0.6, shape).repeat(7, axis=1)) + np.zeros((20, 1))


@pytest.mark.parametrize("model", [Normal, Poisson])
def test_it_mostly_holds_the_loss_that_follows_even_where_the_models_tail_is_too_thin(model):
    rng, held = np.random.default_rng(0), []
    for _ in range(100):
        past, later = np.split(swinging(rng, (20, 65)), [364], axis=1)
        low, high = span(past, 60, model=model)
        cycles = np.lib.stride_tricks.sliding_window_view(later, 7, axis=1).sum(axis=2)
        held.append(low <= np.maximum(cycles - 60, 0).mean(axis=1).sum() / 7 <= high)
    assert 0.7 <= np.mean(held) <= 0.95


def test_swings_that_products_share_do_not_average_out():
    rng = np.random.default_rng(1)
    together = swinging(rng, (1, 52))
    apart = np.array([np.roll(row, 7 * rng.integers(52)) for row in together])
    assert span(together, 40)[1] > 1.2 * span(apart, 40)[1]


def test_it_reaches_higher_for_a_season_that_the_history_has_not_seen():
    units = swinging(np.random.default_rng(2), (20, 26))
    assert span(units, 40)[1] > 1.05 * span(units, 40, first=364 + 30)[1]


def test_it_follows_sales_that_have_risen_of_late():
    rising = np.random.default_rng(3).poisson(np.linspace(3, 7, 364), (20, 364))
    assert span(rising, 40)[1] > 1.3 * span(rising[:, ::-1], 40)[1]


def test_it_is_wider_where_much_of_the_demand_was_inferred():
    units = np.minimum(np.random.default_rng(4).poisson(10.0, (20, 182)), 6) * 1.0
    marked = History(units, sold_out=units == 6)
    demand = Normal().fit(marked, np.ones(20))
    inferred, seen = (
        np.ptp(Variability(history, 91).loss_range(demand, np.full(20, 8.0), demand.mean))
        for history in (marked, History(marked.demand))
    )
    assert inferred > 1.5 * seen


def test_the_model_speaks_for_a_history_that_is_shorter_than_the_cycle():
    low, high = span(np.array([[4, 6, 5]]), 20, model=Poisson)
    assert 5 / 7 < low < 15 / 7 < high < 35 / 7


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(60))
def test_any_history_gives_a_finite_range_around_the_prediction(seed):
    rng = np.random.default_rng(seed)
    shape, period = (rng.choice([1, 4]), rng.choice([0, 1, 2, 9, 200])), rng.choice([1, 7, 365])
    units = rng.poisson(rng.choice([0, 0.05, 3, 1e9], (shape[0], 1)) * rng.gamma(0.5, 2, shape)) * 1.0
    units[np.arange(shape[1]) < rng.choice([0, 5, 999], (shape[0], 1))] = np.nan
    dates, horizon = np.datetime64("2024-01-01") + period * np.arange(shape[1]), rng.choice([1, 91, 3660])
    plan_dates = np.datetime64("2030-01-01") + np.arange(horizon)
    history = History(units, period, dates, sold_out=rng.random(shape) < 0.2, plan_dates=plan_dates)
    mean, days, stock = (rng.choice(some, shape[0]) for some in ([0, 0.1, 1e9], [0.5, 7, 60], [0, 5, 1e12]))
    demand = Demand(mean, np.sqrt(mean), days, Normal())
    low, high = Variability(history, horizon).loss_range(demand, stock, mean)
    predicted = (demand.loss(np.arange(shape[0]), stock, mean) / days).sum()
    assert 0 <= low <= predicted * (1 + 1e-9) <= high * (1 + 2e-9) < np.inf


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
