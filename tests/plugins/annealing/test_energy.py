"""The two ways in which compiled code sees a coupled objective."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import shelfspace
from shelfspace_annealing.thesis.energy import first_objective
from shelfspace_annealing.thesis.oracle import Oracle
from shelfspace_annealing.thesis.series import Spills
from shelfspace_generated import generate


@pytest.mark.parametrize("demand", ["normal", "poisson", "gamma"])
def test_the_series_gives_the_objective_of_any_plan(demand):
    problem = generate(15, shelves=2, substitution=0.6, demand=demand)
    spills, rng, run = (
        Spills(problem, problem.without_substitution().cost_table),
        np.random.default_rng(0),
        SimpleNamespace(time_left=np.inf),
    )
    for most in (1, 3, 9):
        shelves = rng.integers(2, size=15)
        facings = np.minimum(rng.integers(most, size=15), spills.table.last[np.arange(15), shelves])
        plan = spills.table.start[np.arange(15), shelves] + facings
        coupling, converged = spills.expand(0, spills.peaks.sum(), plan, (3, 9, 27, 81), 10**7, run)
        assert converged
        assert first_objective(coupling) == pytest.approx(problem.objective(facings, shelves), abs=1e-9)


def test_ctrl_c_during_an_exact_evaluation_reaches_the_caller():
    class Interrupted(shelfspace.Distribution):
        def loss(self, stock, mean, std):
            raise KeyboardInterrupt

    problem, nothing = generate(3), np.zeros(3, np.int64)
    problem = replace(problem, demand=replace(problem.demand, distribution=Interrupted()))
    oracle = Oracle(problem, nothing, nothing)
    assert np.isnan(first_objective(oracle.coupling))
    with pytest.raises(KeyboardInterrupt):
        oracle.check()
