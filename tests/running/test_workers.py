"""Nothing that a solver does in a worker ends the rest."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.running.batch import Batch
from shelfspace.running.outcome import Job
from shelfspace.running.tether import Tether
from shelfspace_generated import generate

PLUGIN = """
import ctypes, os, re, subprocess, sys, time, shelfspace

class Unruly(shelfspace.Solver):
    name = "unruly"
    vice: str = ""
    notes: str = os.devnull
    warming: float = 0
    seen: list[int] = []

    def warm_up(self):
        time.sleep(self.warming)

    def solve(self, problem, run):
        self.seen.append(1)
        plan = [len(self.seen)] + [0] * (len(problem.products) - 1)
        helper = subprocess.Popen(["sleep", "600"]).pid if self.vice == "spawn" else ""
        with open(self.notes, "a") as notes:
            print(os.getpid(), helper, file=notes)
        if len(problem.products) == 4:
            if self.vice == "segfault":
                ctypes.string_at(0)
            if self.vice == "exit":
                os._exit(7)
            if self.vice == "noise":
                print("from Python")
                os.write(1, b"from C")
                assert sys.stdin.read() == ""
            if self.vice == "spin":
                run.report([0, 0, 0, 0])
                run.report([0, 2, 0, 0], bound=0)
            if self.vice in ("spin", "hang", "spawn"):
                re.match("(a+)+$", "a" * 99 + "b")  # Holds the interpreter's lock for good.
        return plan

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Unruly]
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "unruly.py").write_text(PLUGIN)
    return tmp_path / "unruly.py"


def run(plugin, options, **settings):
    problems = [generate(count) for count in (3, 4, 5)]
    return shelfspace.solve_all(problems, f"unruly:{options}", plugins=[plugin], jobs=1, **settings)


def all_ended(notes):
    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    for _ in range(100):
        if not any(is_alive(int(pid)) for pid in notes.read_text().split()):
            return True
        time.sleep(0.1)
    return False


@pytest.mark.parametrize(
    ("vice", "limit", "status", "words"),
    [
        ("segfault", None, "crash", "Segmentation fault"),
        ("exit", 60, "crash", "exited with code 7"),
        ("hang", 0.3, "timeout", "no plan reported"),
    ],
)
def test_one_runs_death_spares_the_others(plugin, vice, limit, status, words):
    results = run(plugin, f"vice={vice}", time_limit=limit)
    assert [result.status for result in results] == ["feasible", status, "feasible"]
    assert words in results[1].message


def test_the_last_reported_plan_survives_a_kill(plugin):
    result = run(plugin, "vice=spin", time_limit=0.3)[1]
    assert (result.status, result.facings.tolist(), result.bound) == ("feasible", [0, 2, 0, 0], 0)


def test_what_a_solver_prints_stays_off_standard_output(plugin, capfd):
    assert run(plugin, "vice=noise").all_planned
    printed = capfd.readouterr()
    assert (printed.out, printed.err) == ("", "from Python\nfrom C")


def test_a_worker_is_reused_with_a_fresh_solver_and_is_not_left_behind(plugin, tmp_path):
    results = run(plugin, f"notes={tmp_path / 'pids'}")
    assert [result.facings[0] for result in results] == [1, 1, 1]
    assert len(set((tmp_path / "pids").read_text().split())) == 1
    assert all_ended(tmp_path / "pids")


def test_warming_up_is_off_the_clock(plugin):
    result = shelfspace.solve(generate(3), "unruly:warming=2", time_limit=0.5, plugins=[plugin])
    assert (result.status, result.message) == ("feasible", None)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_no_worker_or_child_of_one_outlives_the_command(plugin, tmp_path, how):
    notes, products = tmp_path / "pids", tmp_path / "four.csv"
    rows = "".join(f"{name},1,1,1,1\n" for name in "abcd")
    products.write_text("product,width,mean_daily_sales,std_daily_sales,days_to_delivery\n" + rows)
    arguments = ["solve", products, "--shelf-width", "9", "--plugin", plugin]
    arguments += ["--solver", f"unruly:vice=spawn,notes={notes}"]
    with subprocess.Popen(
        [sys.executable, "-m", "shelfspace", *arguments],
        stderr=subprocess.PIPE,
        # A shell starts its background jobs deaf to Ctrl-C, and their children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        while command.poll() is None and not (notes.exists() and notes.read_text()):
            time.sleep(0.1)
        command.send_signal(how)
        try:
            assert b"Traceback" not in command.communicate(timeout=60)[1]
        finally:
            command.kill()
    assert len(notes.read_text().split()) == 2
    assert all_ended(notes)


def test_the_watch_that_macos_needs_kills_the_group_too():
    program = "import fcntl, os, time; del fcntl.F_SETSIG; from shelfspace.running.tether import hold_on\n"
    program += "hold_on(); os.fork(); os.write(1, b'.'); time.sleep(600)"
    tether = Tether([sys.executable, "-c", program], os.environ)
    with tether.popen as process:
        assert process.stdout.read(2) == b".."
        tether.close()
        assert process.wait(60) == -signal.SIGKILL
        assert process.stdout.read() == b""  # It ends, so the child has died too.


def test_no_path_of_one_systems_kind_is_sent(plugin):
    registry = load_registry([plugin])
    spec = registry.spec("unruly")
    spec.solver.notes = plugin
    packed = Batch([0], [Job(0, spec)], [generate(3)], registry.files, False).pack()
    assert b"PosixPath" not in packed
    assert Batch.unpack(packed).jobs[0].spec.solver.notes == plugin
