"""A plugin's fault is listed with its reason, and breaks nothing else."""

import os
import re

import pytest

import shelfspace


def unavailable(*plugins):
    listed = [solver for solver in shelfspace.solvers(plugins) if solver.package == "mine.py"]
    return {solver.name: solver.reason for solver in listed if not solver.available}


def test_broken_packages_are_listed_and_the_rest_works(cli, installed, solver_source, chain):
    installed("acme-lacking", "import no_such_library")
    installed("acme-exits", "print('bye'); raise SystemExit(3)")
    installed("acme-misspelt", solver_source().replace("shelfspace_solvers", "shelfspace_solver"))
    installed("acme-one", solver_source("twin"))
    installed("acme-two", solver_source("Twin"))
    installed("acme-sound", solver_source("sound"))
    listed = {solver["name"]: solver for solver in cli("solvers", "--format", "json").json["solvers"]}
    assert re.search("acme-lacking .*No module named 'no_such_library'", listed["acme_lacking"]["reason"])
    assert "SystemExit: 3" in listed["acme_exits"]["reason"]
    assert re.search('acme-misspelt .*did you mean "shelfspace_solvers"', listed["acme_misspelt"]["reason"])
    sound = listed["sound"]
    assert (sound["available"], sound["package"], sound["version"]) == (True, "acme-sound", "2.5")
    for reason in (listed["twin"]["reason"], cli("solve", *chain, "--solver", "twin", code=2).stderr):
        assert all(word in reason for word in ("duplicate", "acme-one", "acme-two"))
    assert len(cli("solve", *chain, "--solver", "sound", "--format", "json").json["results"]) == 6


@pytest.mark.parametrize(
    ("right", "wrong", "reason"),
    [
        ("import os", "import os(", "SyntaxError.*line 2"),
        ("import os", "1 / 0", r"ZeroDivisionError.*mine.py, line 2"),
        ("import os", "import json; json.loads('')", r"JSONDecodeError.*mine.py, line 2"),
        ("@shelfspace.hookimpl", "", "shelfspace_solvers without @shelfspace.hookimpl"),
        ("@shelfspace.hookimpl\ndef shelfspace_solvers", "def other", "implements no hook"),
        ("shelfspace_solvers()", "shelfspace_solvers(extra)", "extra"),
        ("return [Mine]", "raise KeyError('oops')", "failed in shelfspace_solvers: KeyError"),
        ("return [Mine]", "return [Mine()]", "not a subclass"),
        ("Mine(shelfspace.Solver)", "Mine", "not a subclass"),
        ('name = "mine"', "", "needs a name"),
        ('"mine"', '"my solver"', "needs a name"),
        ('"mine"', '"mine"; requires = ["no_such_library"]', "needs no_such_library, which is not installed"),
        ('"mine"', '"mine"; features = ["copled"]', 'did you mean "coupled"'),
        ('"mine"', '"mine"; features = "coupled"', "must be a collection"),
        ('"mine"', '"mine"; size: "Unknown" = 1', "NameError"),
        ("def solve(", "def slove(", "has no solve method"),
    ],
)
def test_a_faulty_file_is_unavailable_with_the_reason(right, wrong, reason, tmp_path, solver_source, problem):
    (path := tmp_path / "mine.py").write_text(solver_source().replace(right, wrong))
    [found] = unavailable(path).values()
    assert re.search(reason, found, re.DOTALL)
    assert shelfspace.solve(problem, "exact", plugins=[path]).status == "optimal"


def test_a_misspelt_hook_beside_a_sound_one_is_reported_and_the_sound_one_works(
    tmp_path, solver_source, problem
):
    (path := tmp_path / "mine.py").write_text(
        solver_source() + "@shelfspace.hookimpl\ndef shelfspace_run_finishd(result): pass"
    )
    assert 'did you mean "shelfspace_run_finished"' in unavailable(path)["mine (plugin)"]
    assert shelfspace.solve(problem, "mine", plugins=[path]).status == "feasible"


def test_a_plugin_cannot_take_over_a_bundled_name(tmp_path, solver_source, problem):
    (path := tmp_path / "mine.py").write_text(solver_source("greedy"))
    with pytest.raises(shelfspace.InputError, match=r"shelfspace and mine\.py each register"):
        shelfspace.solve(problem, "greedy", plugins=[path])


def test_a_broken_file_named_like_a_solver_does_not_hide_it(tmp_path, problem):
    (path := tmp_path / "exact.py").write_text("import no_such_library")
    assert shelfspace.solve(problem, "exact", plugins=[path]).status == "optimal"


def test_asking_for_the_solver_of_a_broken_file_says_why_it_is_missing(tmp_path, problem):
    (path := tmp_path / "mine.py").write_text("import no_such_library")
    with pytest.raises(shelfspace.InputError, match=r'unknown solver "clever".*no_such_library'):
        shelfspace.solve(problem, "clever", plugins=[path])


def test_a_missing_file_is_bad_usage(cli):
    assert "absent.py: the plugin cannot be read" in cli("solvers", "--plugin", "absent.py", code=2).stderr


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy"}), (["plugin", "--help"], {"numpy"}), (["solvers"], set())],
)
def test_help_and_the_listing_import_no_solvers_library(cli, arguments, unwanted):
    times = cli(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = set(re.findall(r"\| +(\w+)", times))
    assert "click" in imported
    assert imported & {"pyomo", "pymoo", "numba", "highspy", "scipy", *unwanted} == set()
