import json

import pytest

import shelfspace
from shelfspace.study.facts import problem_id
from shelfspace_generated import standard


@pytest.fixture(scope="module")
def suite():
    return {problem_id(problem): problem for problem in standard.problems()}


def test_the_problems_are_those_that_the_references_were_made_for(suite):
    known = standard.known()
    assert {key: problem.category for key, problem in suite.items()} == {
        key: known[key]["name"] for key in known
    }
    sizes = [len(problem.products) for problem in suite.values()]
    assert (len(suite), min(sizes), max(sizes)) == (40, 10, 2000)
    assert set().union(*(problem.features for problem in suite.values())) == {
        *shelfspace.FEATURES,
        "constraints",
        "blocks",
    }


@pytest.mark.parametrize(
    ("number", "solver"),
    [(n, "milp") for n in (1, 4, 7, 11, 25, 30, 32)] + [(18, "exact"), (20, "exact")],
)
def test_a_shipped_optimum_is_proven_again(suite, number, solver):
    key, problem = list(suite.items())[number - 1]
    result, entry = shelfspace.solve(problem, solver), standard.known()[key]
    assert result.status == "optimal"
    assert entry["objective"] == pytest.approx(result.objective, rel=1e-8)
    assert entry["bound"] <= result.objective * (1 + 1e-9)


def test_no_shipped_result_is_below_its_bound():
    for entry in standard.known().values():
        planned = [objective for objective in entry["results"].values() if objective is not None]
        assert entry["bound"] <= min([entry["objective"], *planned]) * (1 + 1e-9), entry["name"]


class Filled(shelfspace.Solver):
    name, deterministic = "filled", True

    def solve(self, problem, run):
        return problem.repair(problem.min_facings)


def test_a_solver_is_placed_on_what_it_declares_and_no_reference_runs(tmp_path):
    heard = []

    class Listener:
        @shelfspace.hookimpl
        def shelfspace_run_finished(self, result):
            heard.append(result.solver)

    runs = shelfspace.compare("standard", Filled, plugins=[Listener()], out=tmp_path, jobs=1)
    assert set(heard) == {"filled"}
    planned = runs.filter(status="feasible")
    assert (planned.height, runs.filter(status="unsupported").height) == (10, 30)
    assert set(planned["reference_kind"]) == {"optimal"}
    rows = {row["solver"]: row for row in json.loads(shelfspace.report(tmp_path, format="json"))["standings"]}
    assert rows["exact"]["rank"] == 1 < rows["filled"]["rank"] < rows["proportional"]["rank"]
    assert rows["filled"]["mean_gaps"] == {"one shelf": pytest.approx(planned["gap"].mean())}
    assert f"filled is in place {rows['filled']['rank']} of" in (tmp_path / "report.html").read_text()
