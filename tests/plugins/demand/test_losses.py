import csv
import math

import numpy as np
import pytest
from scipy import integrate, stats

from shelfspace_demand.continuous import Gamma, Normal
from shelfspace_demand.counts import NegativeBinomial, Poisson

pytestmark = pytest.mark.filterwarnings("error")
KINDS = {kind.name: kind() for kind in (Normal, Poisson, NegativeBinomial, Gamma)}


def loss(name, stock, mean, std):
    return KINDS[name].loss(*np.broadcast_arrays(*np.atleast_1d(stock * 1.0, float(mean), float(std))))


def moments(row):
    if row["nb_r"]:
        r, p = float(row["nb_r"]), float(row["nb_p"])
        return r * (1 - p) / p, math.sqrt(r * (1 - p)) / p
    if row["gamma_shape"]:
        shape, scale = float(row["gamma_shape"]), float(row["gamma_scale"])
        return shape * scale, math.sqrt(shape) * scale
    return float(row["mean"]), float(row["sd"] or 0)


def test_losses_match_the_published_values(shared_data):
    if not (shared_data / "loss_values.csv").exists():
        pytest.skip("`make data` does not build loss_values.csv")
    rows = list(csv.DictReader((shared_data / "loss_values.csv").read_text().splitlines()))
    assert {row["distribution"].replace("_", "-") for row in rows} == set(KINDS)
    for row in rows:
        [ours] = loss(row["distribution"].replace("_", "-"), float(row["x"]), *moments(row))
        assert ours == pytest.approx(float(row["loss"]), rel=1e-11)
        assert ours == pytest.approx(float(row["published_loss"]), abs=float(row["abs_tol"]))


@pytest.mark.parametrize(("mean", "std"), [(0.3, 0.9), (12, 5), (4e6, 2100), (3e7, 9000)])
@pytest.mark.parametrize("deviations", [-0.3, 0, 1.7, 4.6, 6, 12])
@pytest.mark.parametrize("name", ["poisson", "negative-binomial"])
def test_count_losses_match_summation_at_fractional_stock(name, mean, std, deviations):
    std = math.sqrt(mean) if name == "poisson" else std
    p = mean / std**2
    law = stats.poisson(mean) if name == "poisson" else stats.nbinom(mean * p / (1 - p), p)
    stock = mean + deviations * std + 0.25
    counts = np.arange(math.ceil(stock), stock + 12 * std + 200)
    expected = ((counts - stock) * law.pmf(counts)).sum()
    assert loss(name, stock, mean, std) == pytest.approx(expected, rel=1e-6 if mean > 1e6 else 1e-10, abs=0)


@pytest.mark.parametrize(("mean", "std"), [(0.3, 0.9), (12, 5), (4e6, 2100)])
@pytest.mark.parametrize("deviations", [-0.3, 0, 1.7, 6, 25])
@pytest.mark.parametrize("name", ["normal", "gamma"])
def test_continuous_losses_match_quadrature(name, mean, std, deviations):
    law = stats.norm(mean, std) if name == "normal" else stats.gamma((mean / std) ** 2, scale=std**2 / mean)
    stock = mean + deviations * std
    expected = std * integrate.quad(lambda t: law.sf(stock + t * std), 0, 150, epsabs=0, epsrel=1e-9)[0]
    assert loss(name, stock, mean, std) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    ("mean", "std"),
    [(0, 0), (0, 2), (5, 0), (1e-9, 1e-4), (0.02, 0.3), (7, 3), (7, 30), (2e7, 5e3), (2e7, 1e6)],
)
def test_loss_falls_convexly_to_zero(name, mean, std):
    spread = math.sqrt(mean) if name == "poisson" else max(std, math.sqrt(mean))
    stock = np.linspace(max(mean - 10 * spread, 0), mean + 45 * spread + 1, 3000)
    losses = loss(name, stock, mean, std)
    rounding = 1e-12 * max(mean, std)
    assert (losses >= np.maximum(mean - stock, 0)).all()
    assert (np.diff(losses) <= 1e-300).all()
    assert (np.diff(losses, 2) >= -rounding).all()
    assert loss(name, 1e15, mean, std) == 0


@pytest.mark.parametrize("name", ["normal", "gamma"])
def test_certain_demand_loses_what_exceeds_the_stock(name):
    assert loss(name, np.array([0, 2.5, 5, 9]), 5, 0).tolist() == [5, 2.5, 0, 0]


@pytest.mark.parametrize("std", [0, 1, 3, 3 + 1e-11])
def test_negative_binomial_is_poisson_unless_the_variance_exceeds_the_mean(std):
    stock = np.arange(30)
    assert loss("negative-binomial", stock, 9, std) == pytest.approx(loss("poisson", stock, 9, 0), rel=1e-8)


@pytest.mark.parametrize("name", KINDS)
def test_a_stack_of_plans_gives_the_losses_of_each(name):
    stock, mean, std = np.random.default_rng(0).uniform(0, 9, (3, 4, 5))
    rows = [KINDS[name].loss(*row) for row in zip(stock, mean, std, strict=True)]
    assert np.array_equal(KINDS[name].loss(stock, mean, std), rows)
