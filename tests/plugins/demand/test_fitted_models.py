import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from shelfspace import History
from shelfspace_demand.counts import NegativeBinomial
from shelfspace_demand.empirical import Empirical
from shelfspace_demand.forecast import Forecast

pytestmark = pytest.mark.filterwarnings("error")


def fitted(model, units, days=5, period=1):
    units = np.asarray(units, float)
    return model().fit(History(units, period), np.broadcast_to(np.asarray(days, float), len(units)))


def loss(demand, product, stock, factor=1):
    stock = np.atleast_1d(stock).astype(float)
    return demand.loss(
        np.full(stock.shape, product), stock, np.full(stock.shape, factor * demand.mean[product])
    )


def steady(rate=10, products=20, days=364):
    return np.random.default_rng(0).poisson(rate, (products, days)).astype(float)


def test_totals_share_out_a_part_of_a_period():
    totals = History(np.array([[np.nan, 7, 14, 28]] * 3), 7).totals(np.array([1, 14, 10.0]))
    nan = np.nan
    assert np.allclose(totals, [[nan, 1, 2, 4], [nan, 21, 42, nan], [nan, 13, 26, nan]], equal_nan=True)


@pytest.mark.parametrize("factor", [1, 1.3, 0])
def test_empirical_loss_is_the_mean_over_past_windows_scaled_to_the_mean(factor):
    units, days, stock = steady(3, 3, 60), [1, 4, 9], np.arange(0, 60, 0.5)
    units[2, :20] = np.nan
    demand = pickle.loads(pickle.dumps(fitted(Empirical, units, days)))
    for product, length in enumerate(days):
        totals = np.convolve(units[product][np.isfinite(units[product])], np.ones(length), "valid")
        expected = np.maximum(factor * totals - stock[:, None], 0).mean(axis=1)
        assert loss(demand, product, stock, factor) == pytest.approx(expected)


def test_negative_binomial_sees_days_that_move_together():
    rng = np.random.default_rng(0)
    # Levels of variance 25 that last 10 days. Of the 25 pairs of days in a window, 21 share one on average.
    units = rng.poisson(rng.gamma(4, 2.5, (1, 20_000)).repeat(10, axis=1))
    assert 5 * fitted(NegativeBinomial, units).std ** 2 == pytest.approx(5 * 10 + 21 * 25, rel=0.04)


def test_negative_binomial_is_unbiased_in_four_weeks():
    assert (fitted(NegativeBinomial, steady(10, 9000, 28), 14).std ** 2).mean() == pytest.approx(10, rel=0.04)


def test_forecast_of_steady_sales_is_near_their_true_distribution():
    demand, counts = fitted(Forecast, steady(2)), np.arange(60)
    true = (np.maximum(counts - 10, 0) * stats.poisson(10).pmf(counts)).sum()
    assert demand.mean == pytest.approx(2, rel=0.15)
    assert np.mean([loss(demand, product, 10) for product in range(20)]) == pytest.approx(true, rel=0.15)


def test_forecast_follows_a_lasting_change_more_than_a_promotion_like_earlier_ones():
    units = steady()
    units[0] *= np.linspace(1, 3, 364)
    units[1, np.arange(364) % 52 >= 45] *= 4
    trend, promoted = fitted(Forecast, units).mean[:2] / units[:2].mean(axis=1)
    # The last week is 1.5 times the plain mean for the first, and 2.8 times for the second.
    assert 0.8 < promoted < 1.1 < trend < 1.5


def test_a_delisted_product_fades_and_one_that_is_back_recovers():
    units = steady()
    units[0, 180:], units[1, 100:280] = 0, 0
    delisted, back = fitted(Forecast, units).mean[:2]
    # Both have a plain mean of 5, and sell 10 a day when on sale.
    assert delisted < 2.5
    assert back > 7.5


def test_a_product_that_is_out_of_stock_may_return_at_its_full_level():
    units = steady()
    units[0, -20:] = 0
    demand = fitted(Forecast, units)
    chance_above = -np.diff(loss(demand, 0, [1, 2, 30, 31]))[::2]
    assert 0.2 < chance_above[1] < chance_above[0] < 1.1 * chance_above[1] < 0.8


def test_a_short_history_leans_on_its_peers_and_a_long_one_on_itself():
    units = steady()
    units[0] = np.random.default_rng(1).poisson(np.random.default_rng(2).gamma(0.5, 20, 364))
    long, short = (fitted(Forecast, units[:, -days:]) for days in (364, 28))
    long_excess, short_excess = ((d.std / d.mean)[0] / np.median(d.std / d.mean) for d in (long, short))
    assert long_excess > 2.5
    assert 1 < short_excess < 0.8 * long_excess


@pytest.mark.parametrize("model", [NegativeBinomial, Empirical, Forecast])
@given(
    periods=st.sampled_from([1, 2, 3, 10, 28, 400, 900]),
    period=st.sampled_from([1, 7, 30.4375, 365.25]),
    rates=st.lists(st.sampled_from([0, 0.01, 0.5, 20, 1e7]), min_size=1, max_size=5),
    seed=st.integers(0, 99),
)
def test_any_history_gives_a_convex_loss_from_the_mean_down_to_zero(model, periods, period, rates, seed):
    rng = np.random.default_rng(seed)
    units = rng.poisson(np.array(rates)[:, None] * rng.gamma(0.5, 2, (len(rates), periods))).astype(float)
    for row in units:
        row[rng.integers(2 * periods) :] = 0
        row[: max(rng.integers(-periods, periods), 0)] = np.nan
    demand = fitted(model, units, rng.choice([0.5, 1, 5, 9.5, 60], len(rates)), period)
    for product, mean in enumerate(demand.mean * demand.days):
        losses = loss(demand, product, np.linspace(0, 6 * mean + 1, 200))
        assert losses[0] == pytest.approx(mean)
        assert (np.diff(losses) <= 1e-12 * mean).all()
        assert (np.diff(losses, 2) >= -1e-9 * mean).all()
        assert loss(demand, product, 1e18) == 0
        assert 0 <= demand.std[product] < np.inf
