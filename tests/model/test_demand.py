"""The demand of several problems, joined into one."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.running.outcome import Job
from shelfspace.running.stacking import attempt_stack

CATEGORIES, SIZE, DAYS = 8, 5, 70


@dataclass(frozen=True, eq=False)
class Capped(shelfspace.Demand):
    most: np.ndarray

    def loss(self, products, stock, daily_mean):
        return np.maximum(self.most[products] * daily_mean - stock, 0)


class Own(shelfspace.Distribution):
    name = "own"

    def loss(self, stock, mean, std):
        return np.maximum(mean - stock, 0)

    def fit(self, history, days):
        return Capped(history.daily_mean(), history.daily_std(), days, self, history.units.max(axis=1))


class Plugin:
    @shelfspace.hookimpl
    def shelfspace_distributions(self):
        return [Own]


def chain(**options):
    """Every seventh product has no history, and the last category has none at all."""
    rng, ids, first = np.random.default_rng(0), np.arange(CATEGORIES * SIZE), date(2025, 1, 1)
    sold = ids[:-SIZE][ids[:-SIZE] % 7 > 0]
    promoted = (np.arange(DAYS) // 7 == 4) & (sold < 20)[:, None]
    sales = {
        "product": sold.repeat(DAYS),
        "date": [first + timedelta(day) for day in range(DAYS)] * sold.size,
        "units": rng.poisson(rng.uniform(1, 9, (sold.size, 1)) * (1 + 2 * promoted)).ravel(),
    }
    products = {"category": ids // SIZE, "product": ids, "width": 3 + ids % 4, "mean_daily_sales": 2.0}
    if options.pop("promoted", False):
        starts = [first + timedelta(day) for day in (28, 80) for _ in range(20)]
        ends = [start + timedelta(6) for start in starts]
        options["promotions"] = pl.DataFrame({"product": [*range(20)] * 2, "start": starts, "end": ends})
    return shelfspace.read_problems(products, sales=sales, shelf_width=250, days_to_delivery=3, **options)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"promoted": True},
        {"demand": "empirical"},
        {"demand": "gamma"},
        {"demand": "own", "plugins": [Plugin()]},
    ],
)
def test_joined_demand_loses_to_the_last_bit_what_each_part_does(options):
    parts = [problem.demand for problem in chain(**options)]
    whole = shelfspace.Demand.joined([shelfspace.Demand.joined(parts[:3]), *parts[3:]])
    products, stock = np.indices((SIZE, 40))
    for number, part in enumerate(parts):
        mean, rows = 1.1 * part.mean[products], products + SIZE * number
        assert np.array_equal(whole.loss(rows, stock * 1.0, mean), part.loss(products, stock * 1.0, mean))
        floors = [
            one.convex_floor(at, stock * 1.0, mean, 2 * mean) for one, at in ((whole, rows), (part, products))
        ]
        assert np.array_equal(*floors)


@pytest.mark.parametrize("options", [{}, {"promoted": True}])
def test_a_chain_fitted_to_sales_is_settled_in_one_stack_with_the_plans_of_single_runs(options):
    problems = chain(**options)
    settled = attempt_stack(problems, Job(0, load_registry().spec("auto")))
    assert len(settled) == CATEGORIES
    for number, problem in enumerate(problems):
        alone = shelfspace.solve(problem)
        assert settled[number].objective == pytest.approx(alone.objective, rel=1e-12)
        assert np.array_equal(settled[number].lost_sales, alone.lost_sales)
