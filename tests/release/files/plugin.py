"""A plugin for shelfspace 1.0.0 that implements each of its hooks."""

from pathlib import Path
from typing import Literal

import numpy as np

import shelfspace


class Filler(shelfspace.Solver):
    """Repair random plans, and keep the best."""

    name = "filler"
    features = shelfspace.FEATURES
    requires = ("numpy",)
    budget = "tries"
    tries: int = 2
    start: Literal["random", "minimum"] = "random"

    def warm_up(self):
        self._warm = True

    def solve(self, problem, run):
        assert self._warm
        best = problem.minimum_plan
        run.report(best.facings, best.shelves, iteration=0)
        for iteration in range(1, self.tries + 1):
            extra = run.rng.uniform(0, 2, len(problem.products)) * (self.start == "random")
            plan = problem.repair(problem.min_facings + extra)
            if problem.objective(plan.facings, plan.shelves) < problem.objective(best.facings, best.shelves):
                best = plan
            run.record(iteration, temperature=1 / iteration)
            if run.time_left <= 0:
                break
        return shelfspace.Plan(best.facings, best.shelves, None)


class Delegating(shelfspace.Solver):
    name = "delegating"

    def solve(self, problem, run):
        return run.delegate(Filler(start="minimum"), problem, "It knows better.")


class Overfilling(shelfspace.Solver):
    name = "overfilling"
    deterministic = True

    def solve(self, problem, run):
        return problem.max_facings + 1


class Uniform(shelfspace.Distribution):
    name = "uniform"

    def loss(self, stock, mean, std):
        reach = np.sqrt(3) * std
        tail = np.maximum(reach - np.abs(mean - stock), 0)
        return np.maximum(mean - stock, 0) + tail**2 / np.maximum(4 * reach, 1e-300)


class Doubled(Uniform):
    name = "doubled"
    needs_history = True

    def fit(self, history, days):
        return shelfspace.Demand(2 * history.daily_mean(), history.daily_std(), days, self)


def two_widths():
    return [shelfspace.read_problem("cereals.csv", shelf_width=width) for width in (100, 200)]


@shelfspace.hookimpl
def shelfspace_solvers():
    return [Filler, Delegating, Overfilling]


@shelfspace.hookimpl
def shelfspace_distributions():
    return [Uniform, Doubled]


@shelfspace.hookimpl
def shelfspace_problem_sources():
    return [shelfspace.ProblemSource("two-widths", two_widths)]


@shelfspace.hookimpl
def shelfspace_run_finished(result):
    with Path("heard.log").open("a") as log:
        print(result.solver, result.status, len(result.problem.products), file=log)
