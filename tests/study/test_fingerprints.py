import os
import subprocess
import sys
from dataclasses import dataclass, replace

import pytest

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.study.fingerprints import Fingerprints
from shelfspace.study.source_code import source_digests

CELL = """
import shelfspace
STEP = {step}
def facings():
    return [STEP + {extra}] if "a" in {{"a", "b", "c"}} else []
class Mine(shelfspace.Solver):
    name = "mine"
    def solve(self, problem, run):
        return facings()
"""


def of_solver(solver, plugins=()):
    return Fingerprints().of_solver(load_registry(plugins).spec(solver))


def of_cell(step=1, extra=0):
    namespace = {"__name__": "__main__"}
    exec(CELL.format(step=step, extra=extra), namespace)
    return of_solver(namespace["Mine"])


def test_a_notebook_class_changes_with_the_functions_and_values_that_it_uses():
    assert of_cell() == of_cell()
    assert len({of_cell(), of_cell(step=2), of_cell(extra=1)}) == 3


def test_fingerprints_are_equal_between_processes():
    program = CELL.format(step=1, extra=0) + (
        "from shelfspace.extending.registry import load_registry as load\n"
        "from shelfspace.study.fingerprints import Fingerprints as F\n"
        "from shelfspace_generated import generate\n"
        "print(F().of_solver(load().spec(Mine)), F().of_problem(generate(5, shelves=2)))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second


def test_a_plugin_changes_with_a_neighbour_that_it_imports_late(plugin, tmp_path):
    plugin.write_text(plugin.read_text() + "def late():\n    import kernel_of_mine\n")
    (tmp_path / "kernel_of_mine.py").write_text("STEP = 1")
    before = of_solver("fixed", [plugin])
    (tmp_path / "kernel_of_mine.py").write_text("STEP = 2")
    assert of_solver("fixed", [plugin]) != before


def test_a_solver_changes_with_its_version_and_with_the_libraries(plugin, monkeypatch):
    spec = load_registry([plugin]).spec("fixed")
    prints = {Fingerprints().of_solver(spec), Fingerprints().of_solver(replace(spec, version="2"))}
    monkeypatch.setattr("shelfspace.study.fingerprints.library_versions", lambda: {"numpy": "0"})
    assert len(prints | {Fingerprints().of_solver(spec)}) == 3


@pytest.mark.parametrize(
    "change", [{"demand": "poisson"}, {"min_facings": 1}, {"substitution": 0.5}, {"sales": 199}]
)
def test_a_problem_changes_with_whatever_decides_its_plans(shelf, change):
    assert Fingerprints().of_problem(shelf()) == Fingerprints().of_problem(shelf())
    assert Fingerprints().of_problem(shelf(**change)) != Fingerprints().of_problem(shelf())


def test_a_problem_changes_with_its_distributions_code(shelf):
    def problem(factor):
        class Mine(shelfspace.Distribution):
            name = "mine"

            def loss(self, stock, mean, std):
                return factor * (mean - stock).clip(0)

        return shelf(demand="mine", plugins=[Mine])

    assert Fingerprints().of_problem(problem(1)) != Fingerprints().of_problem(problem(2))


def test_a_new_field_of_a_problem_counts_only_where_it_is_used():
    @dataclass(frozen=True, eq=False)
    class Grown(shelfspace.Problem):
        one: int | None = None
        other: int | None = None

    products = {"product": ["a"], "width": [2], "mean_daily_sales": [1], "days_to_delivery": [1]}
    problem = shelfspace.read_problem(products, shelf_width=4)
    grown = [Grown(**vars(problem), **new) for new in ({}, {"one": 0}, {"other": 0})]
    digests = list(map(Fingerprints().of_problem, grown))
    assert digests[0] == Fingerprints().of_problem(problem)
    assert len(set(digests)) == 3


@pytest.mark.parametrize("is_installed", [True, False])
def test_a_library_with_metadata_stands_by_its_version_in_any_folder(tmp_path, monkeypatch, is_installed):
    (tmp_path / "far_library").mkdir()
    (library := tmp_path / "far_library" / "__init__.py").write_text("STEP = 1")
    (tmp_path / "far_user.py").write_text("import far_library")
    if is_installed:
        (about := tmp_path / "far_library-2.0.dist-info").mkdir()
        (about / "METADATA").write_text("Name: far_library\nVersion: 2.0\n")
        (about / "RECORD").write_text("far_library/__init__.py,,\n")
    monkeypatch.syspath_prepend(tmp_path)
    before = source_digests("far_user")["far_library"]
    library.write_text("STEP = 2")
    assert (source_digests("far_user")["far_library"] == before == "2.0") == is_installed
