import numpy as np
import pytest

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.running.attempt import attempt
from shelfspace.running.outcome import Job


@pytest.fixture(scope="session")
def traced():
    """Run a solver in this process as a study does, keeping its reports and records."""

    def run(problem, solver, seed=0, time_limit=None):
        outcome = attempt(problem, Job(0, load_registry().spec(solver), seed, time_limit, trace=True))
        assert outcome.status == "feasible", outcome.message
        return outcome

    return run


@pytest.fixture(scope="session")
def shelf_of():
    """A problem from its widths and mean sales. Further columns go in `columns`."""

    def build(widths, means, columns=(), **options):
        products = {
            "product": [f"P{number}" for number in range(len(widths))],
            "width": widths,
            "mean_daily_sales": means,
            "std_daily_sales": np.sqrt(means),
            "days_to_delivery": [3] * len(widths),
        }
        return shelfspace.read_problem(products | dict(columns), **options)

    return build
