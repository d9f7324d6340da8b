"""An installed package, a file and a class all reach worker processes."""

import os
import re
import subprocess
import sys

import shelfspace

ELABORATE = """
from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numba
import shelfspace
from sibling import EXTRA

@dataclass
class Step:
    size: int

@shelfspace.compiled
def raised(facings, size):
    facings = facings.copy()
    facings[0] += doubled(size)
    return facings

@numba.njit
def doubled(size):
    return 2 * size

class Inner(shelfspace.Solver):
    name = "inner"
    end: Literal["first", "last"] = "first"

    def solve(self, problem, run):
        return raised(problem.min_facings, Step(EXTRA).size)

class Elaborate(shelfspace.Solver):
    name = "elaborate"
    end: Literal["first", "last"] = "first"

    def solve(self, problem, run):
        return run.delegate(Inner(end=self.end), problem, "to test")
"""
HOOK = "@shelfspace.hookimpl\ndef shelfspace_solvers():\n    return [Elaborate]\n"


def ran_in_workers(done):
    """A worker's parent is the command, while the command's own parent is this test."""
    parents = set(re.findall(r"running in \d+ under (\d+)", done.stderr))
    statuses = [result["status"] for result in done.json["results"]]
    return statuses == ["feasible"] * 6 and len(parents) == 1 and str(os.getpid()) not in parents


def test_an_installed_package_runs_in_workers(cli, installed, solver_source, chain):
    installed("acme-solvers", solver_source())
    assert ran_in_workers(cli("solve", *chain, "--solver", "mine", "--format", "json"))


def test_a_file_runs_in_workers_even_if_named_like_a_module(cli, tmp_path, solver_source, chain):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins" / "json.py").write_text(solver_source())
    assert ran_in_workers(
        cli("solve", *chain, "--solver", "mine", "--plugin", "plugins/json.py", "--format", "json")
    )


def test_a_file_may_have_dataclasses_late_annotations_a_sibling_and_numba(cli, tmp_path, chain):
    (folder := tmp_path / "elsewhere").mkdir()
    (folder / "sibling.py").write_text("EXTRA = 1")
    (folder / "mine.py").write_text(ELABORATE + HOOK)
    arguments = ["--solver", "elaborate:end=last", "--plugin", folder / "mine.py", "--format", "json"]
    for _ in ("compiled", "from the cache"):
        results = cli("solve", *chain, *arguments, "--jobs", 1).json["results"]
        assert {(r["solver"], r["allocation"][0]["facings"]) for r in results} == {("inner:end=last", 2)}


def test_a_script_without_a_main_guard_runs_once_and_its_class_reaches_workers(tmp_path, examples):
    (tmp_path / "sibling.py").write_text("EXTRA = 1")
    (tmp_path / "script.py").write_text(
        f"""{ELABORATE}
shelfspace.register(Elaborate)
problems = shelfspace.read_problems(r"{examples / "chain.csv"}", shelf_width=100)
for result in shelfspace.solve_all(problems[:2], "elaborate:end=last", jobs=1):
    print(result.solver, result.message or result.facings[0])
"""
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "inner:end=last 2\n" * 2, done.stderr


def test_a_notebook_class_reaches_workers_and_a_rerun_cell_replaces_it(problem):
    cell = """
@shelfspace.compiled
def first_only(count):
    return [COUNT] + [0] * (count - 1)

@shelfspace.register
class Cell(shelfspace.Solver):
    name = "cell"

    def solve(self, problem, run):
        return first_only(len(problem.products))
"""
    namespace = {"__name__": "__main__", "shelfspace": shelfspace}
    for count in ("1", "3"):
        exec(compile(cell.replace("COUNT", count), "<cell>", "exec"), namespace)
        [result] = shelfspace.solve_all([problem], "cell")
        assert (result.message, result.facings.sum()) == (None, int(count))


def test_a_file_may_register_its_class_in_place_of_a_hook(cli, tmp_path, solver_source, chain):
    source = (
        solver_source().partition("@shelfspace.hookimpl")[0].replace("class", "@shelfspace.register\nclass")
    )
    (tmp_path / "short.py").write_text(source)
    listing = cli("solvers", "--plugin", "short.py")
    assert re.search(r"mine +Only the minimums. \[short.py\]", listing.stdout)
    assert listing.stderr == ""
    assert ran_in_workers(
        cli("solve", *chain, "--solver", "mine", "--plugin", "short.py", "--format", "json")
    )


def test_an_edited_file_is_loaded_afresh_and_only_where_it_is_given(tmp_path, solver_source):
    def names(*plugins):
        return {solver.name for solver in shelfspace.solvers(plugins)} & {"before", "after"}

    for name in ("before", "after"):
        (tmp_path / "mine.py").write_text(solver_source(name))
        assert names(tmp_path / "mine.py") == {name}
    assert names() == set()
