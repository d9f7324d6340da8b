import json

import numpy as np
import pytest

import shelfspace
from shelfspace.study.opening import open_study
from shelfspace_exact import Exact
from shelfspace_generated import generate, product_table

pytestmark = pytest.mark.usefixtures("kept_workers")


def small(**options):
    products = product_table(4) | {"max_facings": np.full(4, 4)}
    return shelfspace.read_problem(products, **options)


@pytest.mark.parametrize(
    ("options", "prover"),
    [
        ({"shelf_width": 60}, "milp"),
        ({"shelves": {"width": [30, 40]}}, "exact"),
        ({"shelf_width": 60, "substitution": 0.5}, "exact"),
    ],
)
def test_the_default_reference_proves_the_true_optimum(enumerated, options, prover):
    problem = small(**options)
    (run,) = shelfspace.compare(problem, "proportional", jobs=1).to_dicts()
    assert (run["reference_kind"], run["reference_solver"]) == ("optimal", prover)
    assert run["gap"] == pytest.approx(run["objective"] / enumerated(problem) - 1)


@pytest.mark.parametrize("reference", ["auto", "milp"])
def test_where_nothing_proves_or_bounds_a_strong_search_is_run(enumerated, monkeypatch, reference):
    monkeypatch.setattr(Exact, "features", ())
    problem = small(shelf_width=60, substitution=0.5)
    (run,) = shelfspace.compare(problem, "proportional", reference=reference, jobs=1).to_dicts()
    assert (run["reference_kind"], run["reference_solver"]) == ("best_known", "anneal")
    assert run["reference"] == pytest.approx(enumerated(problem))


@pytest.mark.parametrize("reference", [None, "climber"])
def test_a_solvers_own_runs_give_no_gap_and_are_no_failures(compare, reference, tmp_path):
    runs = compare(["climber", "rogue"], reference=reference, out=tmp_path)
    assert runs.select("gap", "absolute_gap", "seconds_to_1_percent").null_count().row(0) == (4, 4, 4)
    summary = shelfspace.summarize(runs).select("solver", "rank", "failed", "without_gap", "mean_gap")
    assert summary.rows() == [("climber", 1, 0, 3, None), ("rogue", 2, 1, 0, None)]
    assert "climber has no known gap" in (tmp_path / "report.html").read_text()


def test_a_selection_of_one_solver_claims_no_gap_either(plugin, shelf):
    (choice,) = shelfspace.select(shelf(), "fixed", reference=None, plugins=[plugin], jobs=1).choices
    assert (choice.solver, choice.gap) == ("fixed", None)
    assert "no gap known" in choice.reason


def test_a_study_of_all_solvers_leaves_out_repeats_and_has_a_shorter_limit():
    def limits(problems, solvers=None):
        return {by.name: by.time_limit for by in open_study(problems, solvers, {}).candidates}

    one, several = generate(4), generate(4, shelves=2)
    assert limits([one, several]).keys() - limits([one]).keys() == {"lagrange"}
    assert (limits([one])["milp"], limits([one], ["lagrange", "exact"])["lagrange"]) == (10, 60)


@pytest.mark.parametrize(("claim", "reference", "kind"), [(100, 100, "optimal"), (115, 110, "best_known")])
def test_a_shipped_optimum_counts_unless_a_plan_refutes_it(compare, plugin, shelf, claim, reference, kind):
    known = {compare("fixed")["problem_id"][0]: {"objective": claim, "bound": claim, "solver": "hearsay"}}

    class Source:
        @shelfspace.hookimpl
        def shelfspace_problem_sources(self):
            return [shelfspace.ProblemSource("mine", lambda: [shelf()], lambda: known)]

    runs = compare(["fixed", "fixed:facings=80"], "mine", plugins=[plugin, Source()], reference="auto")
    assert runs["reference", "reference_kind"].row(0) == (reference, kind)


def test_solvers_are_placed_by_the_problems_that_both_declare(compare, plugin, shelf, tmp_path):
    problems = [shelf(200), shelf(300)]
    first, second = compare("fixed", problems)["problem_id"]
    results = {first: {"narrow": 101, "broad": 150, "flaky": 100}, second: {"broad": 200, "flaky": None}}
    known = {
        key: {"objective": best, "bound": best, "solver": "hearsay", "results": results[key]}
        for key, best in ((first, 100), (second, 200))
    }

    class Source:
        @shelfspace.hookimpl
        def shelfspace_problem_sources(self):
            return [shelfspace.ProblemSource("mine", lambda: problems, lambda: known)]

    compare("fixed", "mine", plugins=[plugin, Source()], reference="auto", out=tmp_path)
    rows = json.loads(shelfspace.report(tmp_path, format="json"))["standings"]
    # flaky beats narrow on the one problem that they share, and loses to the two that always have a plan.
    assert {row["solver"]: row["rank"] for row in rows} == {"narrow": 2, "fixed": 2, "broad": 3, "flaky": 3}
    assert rows[0]["mean_gap"] == pytest.approx((0.1 + 0.05) / 2)
