"""A new package and the tabu example are installed as a user would, but into a folder of their own."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import shelfspace
from shelfspace.scaffold.package import write_package

TABU = Path(__file__).parents[2] / "plugins" / "shelfspace-tabu"


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install_from(folder):
        flags = ["--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check"]
        python("-m", "pip", "install", *flags, "--target", tmp_path / "site", folder)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
        monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # A package's tests need none of ours.

    return install_from


def listed(cli, name):
    [solver] = [
        solver for solver in cli("solvers", "--format", "json").json["solvers"] if solver["name"] == name
    ]
    return solver["available"], solver["package"], solver["version"]


def solved(cli, examples, name):
    arguments = [examples / "chain.csv", "--shelves", examples / "chain_shelves.csv", "--jobs", 2]
    results = cli("solve", *arguments, "--solver", name, "--format", "json").json["results"]
    return {(result["solver"], result["status"]) for result in results}


def test_a_new_package_installs_is_listed_runs_and_passes_its_own_tests(cli, install, tmp_path, examples):
    cli("plugin", "new", "My_first-Solver")
    install(tmp_path / "My_first-Solver")
    assert listed(cli, "My_first-Solver") == (True, "shelfspace-my-first-solver", "0.1.0")
    assert solved(cli, examples, "My_first-Solver") == {("My_first-Solver", "feasible")}
    assert "2 passed" in python("-m", "pytest", cwd=tmp_path / "My_first-Solver")


def test_tabu_installs_is_listed_runs_and_passes_its_own_tests(cli, install, examples):
    install(TABU)
    assert listed(cli, "tabu") == (True, "shelfspace-tabu", "1.0.0")
    assert solved(cli, examples, "tabu:tenure=3") == {("tabu:tenure=3", "feasible")}
    assert " passed" in python("-m", "pytest", "-p", "no:cacheprovider", cwd=TABU)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("json", "shelfspace_json"),
        ("class", "shelfspace_class"),
        ("None", "shelfspace_none"),
        ("2-opt", "shelfspace_2_opt"),
        ("solver", "shelfspace_solver"),
        ("shelfspace-ants", "shelfspace_ants"),
        ("annealing", "shelfspace_annealing_solver"),
    ],
)
def test_an_awkward_name_gives_a_working_module_that_shadows_none(name, module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_package(name)
    project = tomllib.loads(Path(name, "pyproject.toml").read_text())["project"]
    assert project["entry-points"]["shelfspace"] == {name: module}
    source = Path(name, "src", module, "__init__.py")
    assert name in [solver.name for solver in shelfspace.solvers([source]) if solver.available]


@pytest.mark.parametrize(
    "name", ["", "a b", "../up", "a/b", "a.b", "a:b", "-a", "a--b", "é", "a\n", "a" * 65]
)
def test_an_invalid_name_is_refused_and_nothing_is_written(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(shelfspace.InputError, match="cannot name a solver"):
        write_package(name)
    assert list(tmp_path.iterdir()) == []


def test_a_taken_name_is_refused_in_any_spelling(cli):
    assert 'shelfspace has a solver "sa-linear"' in cli("plugin", "new", "SA_linear", code=2).stderr


def test_an_existing_folder_is_left_alone(cli, tmp_path):
    (tmp_path / "mine").mkdir()
    assert "exists already" in cli("plugin", "new", "mine", code=2).stderr
    assert list(tmp_path.rglob("*")) == [tmp_path / "mine"]
