"""Sales that stop where the stock does."""

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import History, InputError

pytestmark = pytest.mark.filterwarnings("error")
MODELS = ["normal", "poisson", "gamma", "negative-binomial", "empirical", "forecast"]
TRUE = np.random.default_rng(0).poisson([[4], [10], [20]], (3, 364))


def capped(demand, stock, days):
    """What a shelf that is filled every `days` sells, and what it has left each evening."""
    sold = np.minimum(demand.reshape(len(demand), -1, days).cumsum(axis=2), np.reshape(stock, (-1, 1, 1)))
    left = np.reshape(stock, (-1, 1, 1)) - sold
    return np.diff(sold, axis=2, prepend=0).reshape(demand.shape), left.reshape(demand.shape)


@pytest.fixture
def table(sales):
    def of(stock=(14, 36, 200), days=4):
        units, left = capped(TRUE, stock, days)
        return sales(**dict(zip("abc", units, strict=True))).with_columns(closing_stock=left.ravel())

    return of


def read(sales, products=None, days=4, **options):
    products = {"product": list("abc")} | (products or {})
    return shelfspace.read_problem(
        products, sales=sales, shelf_width=200, width=1, days_to_delivery=days, **options
    )


@pytest.mark.parametrize("model", MODELS)
def test_every_model_finds_the_demand_behind_the_sales(table, model):
    assert read(table(), demand=model).demand.mean == pytest.approx(TRUE.mean(axis=1), rel=0.05)
    assert read(table().drop("closing_stock"), demand=model).demand.mean[0] < 3.5


def test_estimate_finds_the_mean_and_the_deviation_of_days_that_sell_out(table):
    found = shelfspace.estimate(table((4, 10, 99), days=1))
    assert found["mean_daily_sales"].to_numpy() == pytest.approx(TRUE.mean(axis=1), rel=0.06)
    assert found["std_daily_sales"].to_numpy() == pytest.approx(TRUE.std(axis=1), rel=0.2)
    assert found["mean_daily_sales"][2] == pytest.approx(TRUE[2].mean())


def test_the_flag_the_stock_and_any_order_of_products_give_one_answer(table):
    flagged = (
        table().with_columns(sold_out=pl.when(closing_stock=0).then(pl.lit("Yes"))).drop("closing_stock")
    )
    first, second = read(table()).demand, read(flagged.reverse(), {"product": list("cba")}).demand
    assert second.std[::-1] == pytest.approx(first.std, rel=1e-9)
    normal = read(flagged, demand="normal").demand
    assert shelfspace.estimate(flagged)["std_daily_sales"].to_numpy() == pytest.approx(normal.std)


def test_a_column_without_a_sell_out_changes_nothing(table):
    roomy = table((999, 999, 999))
    assert np.array_equal(read(roomy).demand.std, read(roomy.drop("closing_stock")).demand.std)


def test_a_flag_that_is_neither_yes_nor_no_is_refused(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("date,product,units,sold_out\n2024-01-01,a,1,no\n2024-01-02,a,1,maybe\n")
    with pytest.raises(InputError, match='row 3, sold_out: "maybe" is not yes or no'):
        shelfspace.estimate(path)


def test_a_plugin_that_knows_no_calendar_gets_the_hidden_demand_too(table):
    class Old(shelfspace.Distribution):
        name = "old"

        def fit(self, history, days):
            assert history.units.sum() == table()["units"].sum()
            assert history.sold_out.sum() == (table()["closing_stock"] == 0).sum()
            return shelfspace.Demand(history.daily_mean(), history.daily_std(), days, self)

        def loss(self, stock, mean, std):
            return np.maximum(mean - stock, 0)

    class Plugin:
        @shelfspace.hookimpl
        def shelfspace_distributions(self):
            return [Old]

    assert read(table(), demand="old", plugins=[Plugin()]).demand.mean[0] == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("seed", range(40))
def test_hidden_demand_is_finite_and_only_where_sold_out(seed):
    rng = np.random.default_rng(seed)
    shape, period = (rng.choice([1, 4]), rng.choice([1, 2, 9, 200])), rng.choice([1, 7, 365])
    units = rng.poisson(rng.choice([0, 0.05, 3, 1e9], (shape[0], 1)) * rng.gamma(0.5, 2, shape)) / 2
    units[:, : rng.integers(shape[1])][rng.random(shape[0]) < 0.3] = np.nan
    sold_out, promoted = rng.random((2, *shape)) < rng.choice([0.1, 0.5, 1], (2, 1, 1))
    dates = np.datetime64("2024-01-01") + period * np.arange(shape[1])
    demand = History(units, period, dates, sold_out=sold_out, promoted=promoted).demand
    assert np.array_equal(np.isfinite(demand), np.isfinite(units))
    assert np.array_equal(demand[~sold_out], units[~sold_out], equal_nan=True)
    assert not (demand < units).any()
    assert np.nanmax(demand) <= 1000 * (np.nanmax(units) + 1)


def completed(demand, stock, days=1, period=1):
    units, left = capped(demand, stock, days)
    dates = np.datetime64("2024-01-01") + period * np.arange(demand.shape[1])
    return History(units * 1.0, period, dates, sold_out=left == 0).demand


def test_a_shelf_that_holds_under_half_of_the_demand_still_shows_it():
    assert completed(TRUE, [12, 30, 60], 7).mean(axis=1) == pytest.approx(TRUE.mean(axis=1), rel=0.1)


def test_a_product_that_is_always_sold_out_is_named(table, caplog):
    read(table())
    assert "only a guess" not in caplog.text
    read(table((99, 3, 99), days=1))
    assert 'nearly every period is marked as sold out for "b", so' in caplog.text


def test_a_delisting_does_not_pass_for_wild_demand():
    demand = np.random.default_rng(1).negative_binomial(20, 1 / 6, (8, 52))
    demand[:, 30:] = 0
    assert completed(demand, [100] * 8, period=7).sum() == pytest.approx(demand.sum(), rel=0.05)


def test_a_season_of_sold_out_weeks_does_not_run_away():
    rng = np.random.default_rng(2)
    season = np.exp(1.5 * np.sin(2 * np.pi * (np.arange(52) / 52 + rng.random((30, 1)))))
    demand = rng.poisson(50 * season * rng.gamma(3, 1 / 3, season.shape))
    found = completed(demand, np.ceil(1.5 * demand.mean(axis=1)), period=7)
    assert found.sum() == pytest.approx(demand.sum(), rel=0.2)


def test_a_sunday_paper_is_not_missed_on_the_weekdays_after_it_sold_out():
    demand = np.random.default_rng(3).poisson(np.vstack([np.tile([20] + [0] * 6, 52), np.full((9, 364), 8)]))
    assert completed(demand, [20] + [60] * 9, 7)[0].sum() == pytest.approx(demand[0].sum(), rel=0.1)


def test_whole_units_hide_whole_units_and_weights_hide_any_amount():
    found = completed(TRUE * [[1], [1], [1.1]], [14, 36, 85], 4)
    assert (found == np.rint(found)).all(axis=1).tolist() == [True, True, False]
    assert found[2].mean() == pytest.approx(1.1 * TRUE[2].mean(), rel=0.05)


@pytest.mark.parametrize(("days", "stock"), [(1, [4, 10, 99]), (4, [14, 36, 200])])
def test_unmarked_sales_that_pile_up_at_the_capacity_are_named(table, caplog, days, stock):
    present = {"current_facings": stock}
    read(table(stock, days), present, days)
    read(table([999] * 3, days).drop("closing_stock"), present, days)
    assert "pile up" not in caplog.text
    read(table(stock, days).drop("closing_stock"), present, days)
    assert 'pile up at the present shelf capacity of "a", "b". ' in caplog.text


@pytest.mark.parametrize("shelves", [["top"], ["top", "low"]])
def test_each_product_of_a_chain_is_held_against_its_own_capacity(table, caplog, shelves):
    products = {"product": list("abc"), "category": list("xyy"), "current_facings": [7, 12, 7], "depth": 10}
    rows = [(name, shelf, 200, deep) for name, deep in (("x", 20), ("y", 30)) for shelf in shelves]
    shelfspace.read_problems(
        pl.DataFrame(products),
        shelves=pl.DataFrame(rows, ["category", "shelf", "width", "depth"], orient="row"),
        sales=table().drop("closing_stock"),
        width=1,
        days_to_delivery=4,
    )
    assert 'pile up at the present shelf capacity of "a", "b". ' in caplog.text
