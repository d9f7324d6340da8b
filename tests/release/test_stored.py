"""What users stored with the release."""

import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import shelfspace

COLUMNS = """store, category, solver, options, package, version, seed, time_limit, status, message, seconds,
    objective, bound, facings, shelves, progress, diagnostics, libraries, cpu, finished"""


def stored_runs():
    with closing(sqlite3.connect("study/runs.sqlite")) as store:
        return set(store.execute(f"SELECT {COLUMNS} FROM runs"))


def test_a_study_file_runs_and_its_stored_runs_are_kept(record, still_holds):
    before = stored_runs()
    runs = shelfspace.compare("study.toml").sort("solver", "seed")
    assert len(before) == 6
    assert before <= stored_runs()
    still_holds(record("study"), runs.to_dicts())


def test_a_policy_that_select_wrote_opens_whole_and_applies(still_holds):
    then = tomllib.loads(Path("policy.toml").read_text(encoding="utf-8"))
    shelfspace.Policy.read("policy.toml").write("again.toml")
    now = tomllib.loads(Path("again.toml").read_text(encoding="utf-8"))
    still_holds(then | {"format_version": None}, now)
    problems = shelfspace.read_problems("products.csv", shelf_width=90, store="North")
    results = shelfspace.solve_all(problems, policy="policy.toml", jobs=1)
    assert {result.problem.category: result.solver for result in results} == {
        choice["category"]: choice["solver"] for choice in then["choices"]
    }


def test_an_edited_policy_overrides_falls_back_and_follows_its_rules():
    problems = shelfspace.read_problems("products.csv", shelf_width=90)
    results = shelfspace.solve_all(problems, policy=shelfspace.Policy.read("edited_policy.toml"), jobs=1)
    names = [result.solver.partition(":")[0] for result in results]
    assert names == ["greedy", "proportional", "sa-linear", "proportional"]
