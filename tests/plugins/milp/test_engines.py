import pyomo.environ as pyo
import pytest

import shelfspace
from shelfspace_generated import generate
from shelfspace_milp import engines, search


@pytest.fixture
def problem(monkeypatch):
    """One whose first plan is not optimal, so that the engine decides."""
    monkeypatch.setattr(search, "best_exchange", lambda choices, reduced_costs, plan: plan)
    return generate(6, shelves=2, seed=3)


def test_an_engine_that_pyomo_calls_in_this_process_proves_the_same_optimum(problem, capfd):
    result = shelfspace.solve(problem, "milp:engine=appsi_highs")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(shelfspace.solve(problem, "milp").objective, rel=1e-9)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("name", "cause"),
    [("cbk", "no solver that Pyomo knows"), ("ls", "no solver that Pyomo knows"), ("baron", "not installed")],
)
def test_a_missing_engine_is_refused_with_those_that_work(cbc, problem, name, cause):
    with pytest.raises(shelfspace.InputError, match=f'"{name}" is {cause}.*Available here:.* cbc, .*highs'):
        shelfspace.solve(problem, f"milp:engine={name}")


def altered(monkeypatch, change):
    """Let `change` tamper with what CBC is asked or answers."""
    engines.check("cbc")
    solver = type(pyo.SolverFactory("cbc"))
    usual = solver.solve
    monkeypatch.setattr(solver, "solve", lambda *given, **how: change(lambda: usual(*given, **how)))


@pytest.mark.parametrize("ending", ["maxTimeLimit", "feasible", "infeasible", "unknown"])
def test_only_a_finished_search_is_a_proof(cbc, problem, monkeypatch, ending):
    def stopped(solve):
        results = solve()
        results.solver.termination_condition = pyo.TerminationCondition[ending]
        results.problem.lower_bound = results.problem.upper_bound = 1e9
        return results

    optimum = shelfspace.solve(problem, "milp").objective
    altered(monkeypatch, stopped)
    result = shelfspace.solve(problem, "milp:engine=cbc")
    assert result.status == "feasible"
    assert result.bound < optimum


def test_an_engine_that_fails_leaves_a_plan_a_bound_and_a_warning(cbc, problem, monkeypatch, caplog):
    def failing(solve):
        raise RuntimeError("the licence has expired")

    optimum = shelfspace.solve(problem, "milp").objective
    altered(monkeypatch, failing)
    result = shelfspace.solve(problem, "milp:engine=cbc")
    assert result.status == "feasible"
    assert result.bound < optimum < result.objective
    assert "the licence has expired" in caplog.text
