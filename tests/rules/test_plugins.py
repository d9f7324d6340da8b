"""A plugin's constraint or cost term goes wherever a solver goes."""

import json
from pathlib import Path

import numpy as np
import pytest

import shelfspace
from shelfspace.conformance.suite import run_checks
from shelfspace.study.fingerprints import Fingerprints

pytestmark = pytest.mark.usefixtures("kept_workers")

SOLVE = "solve sauces.csv --shelves shelves.csv --plugin load.py --solver milp"


def read(**options):
    return shelfspace.read_problem("sauces.csv", shelves="shelves.csv", plugins=["load.py"], **options)


def test_the_flags_repeat_and_the_reports_keep_sales_and_costs_apart(run):
    terms = (
        "--constraint max-load:kg=4 --constraint share:value=Own,most=0.1 --cost rent --cost rent:each=0.2"
    )
    [result] = json.loads(run(f"{SOLVE} {terms} --format json"))["results"]
    facings = np.array([row["facings"] for row in result["allocation"]])
    lost = sum(row["lost_sales"] for row in result["allocation"])
    assert result["objective"] == pytest.approx(lost + 0.3 * facings.sum())
    assert [cost["amount"] for cost in result["costs"]] == pytest.approx(facings.sum() * np.array([0.1, 0.2]))
    load, share = result["constraints"]
    assert (load["usage"], load["limit"]) == pytest.approx((facings @ [0.6, 0.3, 0.5, 0.4, 0.4, 0.2], 4))
    assert (share["constraint"], share["limit"]) == ("share:value=Own,most=0.1", pytest.approx(8.8))
    assert f"Of this, {lost:.6g} is from lost sales, " in run(f"{SOLVE} {terms}")


def test_a_problem_takes_its_plugin_file_and_columns_to_a_worker():
    result = shelfspace.solve(read(constraints="max-load:kg=4"), "milp", time_limit=60)
    assert result.objective == pytest.approx(5.775633)


def test_a_study_file_has_the_keys(run):
    Path("study.toml").write_text(
        'products = "sauces.csv"\nshelves = "shelves.csv"\nplugins = ["load.py"]\nsolvers = ["greedy"]\n'
        'present = "present.csv"\nmax_changes = 2\nconstraints = ["max-load:kg=40"]\ncosts = "rent:each=0"\n'
        "change_cost = 0\nfinger_space = 0\nmax_days_of_supply = 99\n"
    )
    runs = shelfspace.compare("study.toml", ["greedy", "milp"], jobs=1).sort("solver")
    assert runs["status"].to_list() == ["unsupported", "optimal"]
    assert runs["objective"][1] == pytest.approx(7.807392)


def test_a_fingerprint_counts_options_code_and_the_columns_that_are_read():
    def fingerprint(**options):
        return Fingerprints().of_problem(read(**options))

    def edit(file, old, new):
        Path(file).write_text(Path(file).read_text().replace(old, new))
        return fingerprint(constraints="max-load:kg=4")

    plain, first = fingerprint(), fingerprint(constraints="max-load:kg=4")
    assert edit("sauces.csv", "Harbour", "Port") == first
    others = [fingerprint(constraints="max-load:kg=5"), fingerprint(costs="rent")]
    others += [fingerprint(present="present.csv", max_changes=2), edit("sauces.csv", "4,0.6", "4,0.7")]
    others.append(edit("load.py", "return self.kg", "return +self.kg"))
    edit("present.csv", "soy,low", "soy,high")
    others.append(fingerprint(present="present.csv", max_changes=2))
    assert len({plain, first, *others}) == 8
    assert fingerprint() == plain


def test_they_are_listed_below_the_solvers(run):
    listed = json.loads(run("solvers --plugin load.py --format json"))
    assert {it["name"]: it["options"] for it in listed["cost_terms"]} == {"rent": {"each": 0.1}}
    assert [it["name"] for it in listed["constraints"]] == ["max-load", "share"]
    assert "for --constraint:\nmax-load" in run("solvers --plugin load.py")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("max-lode:kg=4", 'unknown constraint "max-lode": did you mean "max-load"'),
        ("max-load", "the option kg has no default"),
        ("share:value=Own", "add least=SHARE"),
        ("share:value=Own,least=40", 'least cannot be "40"'),
        ("share:value=Own,least=0.6,most=0.4", "least is above most"),
        ("share:column=brnd,value=Own,least=0.4", '"share:.*" failed: .*did you mean "brand"'),
    ],
)
def test_a_wrong_spec_is_refused(spec, message):
    with pytest.raises(shelfspace.InputError, match=message):
        read(constraints=[spec])


def test_a_share_of_nothing_is_pointed_out_once(caplog):
    shelfspace.solve(read(constraints="share:value=Onw,most=0.2"), "milp")
    assert caplog.text.count('no product has "Onw"; they have Harbour, Own, Redtop') == 1


def failed(plugin):
    return {check.name: check for check in run_checks(plugin, ["load.py"]).checks if check.status == "failed"}


def constraint(usage):
    methods = {"usage": lambda _, *given: usage(*given), "limits": lambda *_: 1}
    return type("Mine", (shelfspace.Constraint,), {"name": "mine", **methods})


def test_sound_terms_pass_the_check_on_made_up_columns(run):
    assert run("plugin check max-load:kg=4 --plugin load.py").endswith("3 passed\n")
    chilled = constraint(
        lambda p, k, z, s: np.array([cell.lower() == "a" for cell in p.column("kind")])[k] * z
    )
    assert failed(chilled) == failed("rent") == {}


@pytest.mark.parametrize(
    ("usage", "check"),
    [
        (lambda p, k, z, s: p.column("kg")[k] * np.where(z == 2, np.nan, z), "answers"),
        (lambda p, k, z, s: p.widths * z, "answers"),
        (lambda p, k, z, s: z + np.random.default_rng().random(z.shape), "same"),
        (lambda p, k, z, s: z / (1 + z.sum()), "separable"),
    ],
)
def test_a_faulty_term_fails_its_check_with_a_command_that_shows_it(usage, check):
    [(name, failure)] = failed(constraint(usage)).items()
    assert (name, "--constraint mine" in failure.problem.command) == (check, True)


@pytest.mark.parametrize(("gives_up", "check"), [(False, "features"), (True, "bounds")])
def test_a_solver_that_declares_constraints_must_keep_them(gives_up, check):
    class Careless(shelfspace.Solver):
        name, features = "careless", ("constraints",)

        def solve(self, problem, run):
            if gives_up and not problem.keeps(problem.minimum_plan.facings):
                raise shelfspace.Infeasible("None exists")
            return problem.minimum_plan

    assert check in failed(Careless)
