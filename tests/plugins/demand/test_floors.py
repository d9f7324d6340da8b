import numpy as np
import pytest

import shelfspace
from shelfspace_demand.continuous import Gamma, Normal
from shelfspace_demand.counts import NegativeBinomial, Poisson
from shelfspace_demand.scenarios import Scenarios

COUNT = 400


def _demand(kind, rng):
    mean, days = rng.lognormal(0, 1.5, COUNT), rng.choice([1.0, 2.5, 7.0], COUNT)
    if kind is Scenarios:
        amounts = np.sort(rng.poisson(3, (COUNT, 9)), axis=1) * 1.0
        return Scenarios.of(mean, days, Normal(), amounts, np.ones(amounts.shape))
    return shelfspace.Demand(mean, np.sqrt(mean) * rng.choice([0, 0.3, 1.1, 2, 6], COUNT), days, kind())


@pytest.mark.parametrize("kind", [Normal, Gamma, Poisson, NegativeBinomial, Scenarios])
def test_a_floor_is_convex_and_below_the_loss_which_it_meets_at_the_top(kind):
    rng = np.random.default_rng(0)
    demand = _demand(kind, rng)
    stock = np.round(demand.mean * demand.days * rng.uniform(0, 4, COUNT))
    means = np.linspace(0, 3, 40)[:, None] * demand.mean
    products, stock, top = (np.broadcast_to(a, means.shape) for a in (np.arange(COUNT), stock, means[-1]))
    floor, loss = demand.convex_floor(products, stock, means, top), demand.loss(products, stock, means)
    rounding = 1e-12 * (1 + top * demand.days)
    assert (floor <= loss + rounding).all()
    assert (np.diff(floor, 2, axis=0) >= -rounding[2:]).all()
    assert floor[-1] == pytest.approx(loss[-1], rel=1e-9, abs=1e-12)


def test_a_loss_of_ones_own_does_not_inherit_the_floor():
    class Halving:
        def loss(self, *arrays):
            return super().loss(*arrays) / 2

    class Own(Normal):
        loss = Gamma.loss

    class Mixed(Halving, Normal):
        pass

    class Renamed(Normal):
        name = "renamed"

    class OwnDemand(Halving, shelfspace.Demand):
        pass

    one = np.ones(1)
    assert Own().convex_floor(one, one, one, one) is None
    assert Mixed().convex_floor(one, one, one, one) is None
    assert OwnDemand(one, one, one, Normal()).convex_floor(np.zeros(1, int), one, one, one) is None
    assert Renamed().convex_floor(one, one, one, one) == Normal().loss(one, one, one)
