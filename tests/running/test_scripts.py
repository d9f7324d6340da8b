"""A plugin may do what a script may."""

import subprocess
import sys

import pytest

from shelfspace.extending.plugin_file import PluginFile
from shelfspace.extending.registry import load_registry
from shelfspace.running.outcome import Job
from shelfspace.running.runner import Runner
from shelfspace_generated import generate

PYOMO = """
import ctypes, os, subprocess, sys, shelfspace

def most(limit):
    import pyomo.environ as pyo
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.fits = pyo.Constraint(expr=2 * model.x <= limit)
    model.cost = pyo.Objective(expr=-model.x)
    pyo.SolverFactory("appsi_highs").solve(model, tee=True)
    return round(model.x.value)

def chatter(where):
    print("Python in", where, "漢")
    ctypes.CDLL(None).printf(f"C in {where}\\n".encode())
    subprocess.run(["echo", "a child in", where], stdout=sys.stdout)

chatter(f"the import of {most(3)}")

class Model(shelfspace.Solver):
    name = "model"

    def solve(self, problem, run):
        chatter("the solver")
        return [most(5)] + [0] * (len(problem.products) - 1)

class Loud(shelfspace.Distribution):
    name = "loud"

    def loss(self, stock, mean, std):
        chatter("the loss")
        return (mean - stock).clip(0)

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Model]

@shelfspace.hookimpl
def shelfspace_distributions():
    return [Loud]
"""
POOLS = """
import multiprocessing, os, sys, time, shelfspace

def first(problem):
    return int(problem.min_facings[0]) + 1

class Pooled(shelfspace.Solver):
    name = "pooled"
    method: str = "fork"

    def solve(self, problem, run):
        if self.method == "orphan":
            multiprocessing.get_context("fork").Process(target=time.sleep, args=[600]).start()
            os._exit(7)
        with multiprocessing.get_context(self.method).Pool(1) as pool:
            return pool.map(first, [problem]) + [0] * (len(problem.products) - 1)

shelfspace.register(Pooled)
"""


@pytest.fixture
def written(tmp_path):
    def write(source):
        (tmp_path / "mine.py").write_text(source)
        return tmp_path / "mine.py"

    return write


def facings(plugin, *solvers):
    registry = load_registry([plugin])
    with Runner(registry, 1) as runner:
        jobs = [Job(0, registry.spec(solver), time_limit=60) for solver in solvers]
        return [outcome.message or outcome.facings[0] for _, outcome in runner.run([generate(3)], jobs)]


@pytest.mark.parametrize(("solver", "places"), [("model", ["the solver"]), ("proportional", [])])
def test_pyomo_works_and_standard_output_holds_only_the_result(
    cli, examples, written, monkeypatch, solver, places
):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    problem = [examples / "cereals.csv", "--shelf-width", 200, "--demand", "loud"]
    done = cli("solve", *problem, "--plugin", written(PYOMO), "--solver", solver, "--format", "json")
    assert done.json["results"][0]["status"] == "feasible"
    for place in ("the import of 1", "the loss", *places):
        for line in (f"Python in {place} 漢", f"C in {place}", f"a child in {place}"):
            assert line in done.stderr


def test_a_files_function_reaches_its_pool_however_that_starts(written):
    methods = ("fork", "spawn", "forkserver")
    assert facings(written(POOLS), *(f"pooled:method={method}" for method in methods)) == [1, 1, 1]


def test_so_it_does_on_a_machine_that_lacks_the_file():
    elsewhere = PluginFile("C:\\Users\\planner", "mine.py", POOLS.encode())
    assert facings(elsewhere, "pooled:method=spawn") == [1]


def test_so_does_a_scripts_function(written):
    ending = """
from shelfspace_generated import generate
result = shelfspace.solve(generate(3), "pooled:method=spawn", time_limit=60)
print(result.message or result.facings[0])
"""
    assert subprocess.check_output([sys.executable, written(POOLS + ending)], text=True) == "1\n"


def test_a_crash_is_seen_though_a_child_lives_on(written):
    assert facings(written(POOLS), "pooled:method=orphan") == ["the solver's process exited with code 7"]


def test_a_run_may_move_and_close_what_it_likes_and_its_files_are_flushed(
    written, tmp_path, monkeypatch, capfd
):
    monkeypatch.chdir(tmp_path)
    source = """
import os, sys, shelfspace
LOG = open(f"{os.getpid()}.log", "w")

@shelfspace.register
class Untidy(shelfspace.Solver):
    name = "untidy"

    def solve(self, problem, run):
        print("here", os.path.exists("mine.py"))
        print("noted", file=LOG)
        os.chdir("..")
        sys.stdout.close()
        sys.stderr = None
        return problem.min_facings
"""
    assert facings(written(source), "untidy", "untidy") == [0, 0]
    assert capfd.readouterr().err == "here True\n" * 2
    assert "".join(log.read_text() for log in tmp_path.glob("*.log")) == "noted\n" * 2
    sys.modules[PluginFile.read("mine.py").module_name].LOG.close()
