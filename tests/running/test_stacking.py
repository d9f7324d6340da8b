"""A long chain is solved in stacks, with the same answers as one by one."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.running.outcome import Job
from shelfspace.running.stacking import attempt_stack, is_stackable
from shelfspace_exact import Exact
from shelfspace_exact.guess import likely_windows
from shelfspace_generated import product_table

COUNT = 240
FEATURED = [
    {"min_facings": [0, 3], "optional": [True]},
    {"space_elasticity": [0, 0.2], "max_facings": [9]},
    {"factors": [0.7, 1, 1.4]},
    {"substitution": 0.4},
    {"substitution": 0.7, "factors": [0.7, 1], "value": [0.5, 2], "min_facings": [0, 3], "optional": [True]},
    {"substitution": 0.4, "current_facings": [0, 1, 2], "mean_daily_sales": [0, 3, 4, 5, 6, 7, 8]},
]
offered = []


def chain(demand="normal", substitution=0, factors=(1,), **columns):
    rng = np.random.default_rng(0)
    stores = np.arange(COUNT).repeat(rng.integers(1, 12, COUNT))
    products = pl.DataFrame(product_table(stores.size, sized=True) | {"store": stores})
    products = products.with_columns(
        **{name: rng.choice(values, stores.size) for name, values in columns.items()}
    )
    shelves = {
        "store": np.arange(COUNT),
        "width": rng.choice([0, 30, 100, 300, 1000, 10**6], COUNT) + rng.integers(0, 99, COUNT) / 10,
        "height": rng.choice([30, 40], COUNT),
        "depth": rng.choice([20, 60], COUNT),
        "demand_factor": rng.choice(factors, COUNT),
        "shelf_zone": rng.choice(["cold", "cold|dry", "dry", ""], COUNT),
    }
    return shelfspace.read_problems(products, shelves=shelves, demand=demand, substitution=substitution)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"demand": "gamma", "value": [0, 0.01, 1, 100]},
        {"demand": "negative-binomial", "mean_daily_sales": [0, 0.2, 9], "std_daily_sales": [0, 3, 12]},
        {"mean_daily_sales": [0.5, 4, 30], "std_daily_sales": [0, 0.1, 20]},
        {"min_facings": [0, 0, 0, 2], "max_facings": [2, 5, 99]},
        {
            "shelf_zone": ["", "", "cold", "dry|cold"],
            "current_facings": [0, 2],
            "locked": [True, False, False],
        },
        {"space_elasticity": [0, 0.1, 0.6, 1], "max_facings": [300]},
        *FEATURED,
    ],
)
def test_each_result_is_that_of_the_problem_alone(options):
    problems = chain(**options)
    for result in shelfspace.solve_all(problems, jobs=1)[:: 3 if "substitution" in options else 1]:
        problem, alone = result.problem, shelfspace.solve(result.problem)
        assert (result.status, result.solver, result.message) == (alone.status, alone.solver, alone.message)
        if alone.objective is not None:
            assert result.facings.tolist() == alone.facings.tolist()
            assert result.objective == pytest.approx(alone.objective, rel=1e-9, abs=1e-10)
            assert result.daily_demand.tolist() == alone.daily_demand.tolist()
            assert result.objective == pytest.approx(problem.objective(result.facings))


@pytest.mark.parametrize("options", FEATURED)
def test_stacks_settle_most_of_a_chain_with_features(options):
    assert len(attempt_stack(chain(**options), Job(0, load_registry().spec("auto")))) > 0.75 * COUNT


def test_only_a_solver_that_declares_stack_features_is_offered_fitted_demand():
    plain = chain()
    fitted = replace(plain, demand=[problem.demand for problem in plain])
    for solver, expected in ((Unaware, [True, False]), (Exact, [True, True])):
        spec = load_registry().spec(solver)
        jobs = [Job(number, spec) for number in range(COUNT)]
        assert [is_stackable(problems, jobs) for problems in (plain, fitted)] == expected


class Unaware(Exact):
    """Written before stacks had features."""

    name = "unaware"

    def solve_stack(self, stack, run):
        offered.append(stack)


class Delegating(Exact):
    name = "delegating"
    stack_features = Exact.stack_features

    def solve_stack(self, stack, run):
        return run.delegate(Unaware(), stack, "")


@pytest.mark.parametrize("solver", [Unaware, Delegating])
@pytest.mark.parametrize("options", [{}, *FEATURED[:4]])
def test_a_solver_is_offered_no_stack_with_features_that_it_has_not_declared(solver, options):
    offered.clear()
    attempt_stack(chain(**options), Job(0, load_registry().spec(solver)))
    assert len(offered) == (not options)


def test_a_plain_chain_needs_no_run_beyond_the_stacks():
    assert len(attempt_stack(chain(), Job(0, load_registry().spec("auto")))) == COUNT


@pytest.mark.parametrize("shift", [-4, 4])
def test_a_wrong_guess_of_the_facings_that_matter_changes_no_answer(shift, monkeypatch):
    def shifted(stack):
        low, high = (np.clip(edge + shift, 0, stack.problem.max_facings) for edge in likely_windows(stack))
        return low, high

    right = [result.objective for result in shelfspace.solve_all(chain())]
    monkeypatch.setattr("shelfspace_exact.stacks.likely_windows", shifted)
    assert [result.objective for result in shelfspace.solve_all(chain())] == pytest.approx(right, abs=1e-9)


def test_a_stacks_answers_are_checked_like_any_other():
    class Overfiller(shelfspace.Solver):
        name = "overfiller"

        def solve(self, problem, run):
            return problem.min_facings

        def solve_stack(self, stack, run):
            most = np.minimum(stack.problem.max_facings, 5)
            costs = stack.problem.costs(np.arange(most.size), most)
            return shelfspace.Plan(most, bound=np.add.reduceat(costs, stack.starts[:-1]))

    results = shelfspace.solve_all(chain(), Overfiller)
    assert {result.status for result in results} == {"optimal", "feasible"}
    assert all(result.facings @ result.problem.widths <= result.problem.shelf_width for result in results)
