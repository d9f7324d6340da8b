"""A real scheduler and real workers, on loopback."""

import json
import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import shelfspace
from shelfspace.running import cluster as cluster_module
from shelfspace_generated import generate

DASK = Path(sys.executable).with_name("dask")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PLUGIN = """
import os, time, shelfspace

class Slow(shelfspace.Solver):
    name = "slow"
    folder: str = ""
    nap: float = 0.2

    def solve(self, problem, run):
        facings = problem.repair(run.rng.random(len(problem.products)) * 9).facings
        run.report(facings)
        if self.folder:
            open(os.path.join(self.folder, f"{os.getppid()}-{os.getpid()}"), "a").write(".")
        time.sleep(self.nap)
        return facings

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Slow]
"""


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.1)
    pytest.fail("waited in vain")


class Dask:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        note = folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]

    def start(self, *arguments):
        command = [DASK, *arguments, *LOCAL]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))

    def add_workers(self, count):
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            total = len(client.nthreads()) + count
            for _ in range(count):
                self.start("worker", self.address, "--nthreads", "1", "--no-nanny")
            client.wait_for_workers(total, timeout=120)

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    cluster = Dask(tmp_path_factory.mktemp("dask"))
    try:
        cluster.add_workers(2)
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "slow.py").write_text(PLUGIN)
    return tmp_path / "slow.py"


@pytest.mark.parametrize(
    ("command", "key", "fields"),
    [
        (["solve", "--solver", "sa-linear", "--seed", "3"], "results", ["status", "objective", "allocation"]),
        (
            [
                "compare",
                "--solver",
                "sa-log",
                "--solver",
                "slow:nap=0",
                "--seeds",
                "2",
                "--reference",
                "exact",
            ],
            "runs",
            ["store", "category", "solver", "seed", "objective", "gap"],
        ),
        (
            ["select", "--solver", "exact", "--solver", "proportional", "--seeds", "2", "-o", "policy.toml"],
            "choices",
            ["store", "category", "solver"],
        ),
    ],
    ids=["solve", "compare", "select"],
)
def test_a_cluster_gives_what_a_local_run_gives(dask, cli, examples, plugin, command, key, fields):
    files = [examples / "chain.csv", "--shelves", examples / "chain_shelves.csv", "--plugin", plugin]
    local, remote = (
        [
            [row[field] for field in fields]
            for row in cli(*command, *files, "--format", "json", *where).json[key]
        ]
        for where in ([], ["--cluster", dask.address])
    )
    assert local
    assert remote == local


def test_a_time_limit_kills_the_run_and_keeps_its_report(dask, plugin):
    options = {"time_limit": 0.5, "cluster": dask.address, "plugins": [plugin]}
    [result] = shelfspace.solve_all([generate(5)], "slow:nap=600", **options)
    assert result.status == "feasible"
    assert "killed" in result.message


def test_a_class_from_a_script_runs_on_the_cluster(dask):
    class Ones(shelfspace.Solver):
        name = "ones"

        def solve(self, problem, run):
            return [1] * len(problem.products)

    [result] = shelfspace.solve_all([generate(5)], Ones, cluster=dask.address)
    assert result.facings.tolist() == [1] * 5


def test_a_problem_brings_its_cost_terms_to_the_cluster(dask, examples, tmp_path):
    class Rebate(shelfspace.CostTerm):
        name = "rebate"

        def cost(self, problem, products, facings, shelves):
            return -problem.column("pack_kg")[products]

    (file := tmp_path / "fee.py").write_text(
        "import shelfspace\n@shelfspace.register\nclass Fee(shelfspace.CostTerm):\n    name = 'fee'\n"
        "    def cost(self, problem, products, facings, shelves): return 99 * facings"
    )
    terms = {"costs": ["fee", Rebate], "plugins": [file]}
    problems = shelfspace.read_problems(examples / "sauces.csv", shelf_width=50, **terms)
    file.unlink()
    [result] = shelfspace.solve_all(problems, "greedy", cluster=dask.address)
    assert result.objective == pytest.approx(result.lost_sales.sum() - 2.4)
    assert not result.facings.any()


def test_killing_a_worker_midway_loses_no_run_and_counts_none_twice(dask, plugin, tmp_path):
    problems = [generate(6, seed=seed) for seed in range(40)]
    marks = tmp_path / "marks"
    marks.mkdir()
    heard, killed = [], []

    class Observer:
        @shelfspace.hookimpl
        def shelfspace_run_finished(self, result):
            heard.append(result.problem.category)

    def kill_a_busy_worker():
        busy = wait_for(lambda: [mark for mark in marks.iterdir() if mark.stat().st_size >= 4])
        killed.extend(psutil.Process(int(pid)) for pid in busy[0].name.split("-"))
        killed[0].kill()

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    results = shelfspace.solve_all(
        problems, f"slow:folder={marks}", cluster=dask.address, plugins=[plugin, Observer()]
    )
    killer.join()

    expected = shelfspace.solve_all(problems, "slow:nap=0", plugins=[plugin])
    assert [result.objective for result in results] == [result.objective for result in expected]
    assert sorted(heard) == sorted(problem.category for problem in problems)
    assert sum(mark.stat().st_size for mark in marks.iterdir()) > len(problems), "no run was interrupted"
    wait_for(lambda: not killed[1].is_running() or killed[1].status() == psutil.STATUS_ZOMBIE)
    dask.add_workers(1)


def test_ctrl_c_keeps_the_finished_runs_and_stops_the_rest(dask, plugin, tmp_path):
    marks = tmp_path / "marks"
    marks.mkdir()

    def begun():
        return sum(mark.stat().st_size for mark in marks.iterdir())

    class Interrupter:
        heard = 0

        @shelfspace.hookimpl
        def shelfspace_run_finished(self, result):
            self.heard += 1
            if self.heard == 4:
                raise KeyboardInterrupt

    options = {
        "cluster": dask.address,
        "plugins": [plugin, Interrupter()],
        "out": tmp_path,
        "reference": None,
    }
    with pytest.raises(KeyboardInterrupt):
        shelfspace.compare(generate(5), f"slow:folder={marks},nap=0.5", seeds=1600, **options)
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as store:
        assert store.execute("SELECT count(*) FROM runs").fetchone() == (3,)
    workers = [int(mark.name.split("-")[1]) for mark in marks.iterdir()]
    wait_for(lambda: begun() >= 50 or not any(map(psutil.pid_exists, workers)))
    assert begun() < 50, "a batch of 100 runs went on"


def test_an_unreachable_scheduler_is_a_clear_error(cli, examples):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = cli("solve", examples / "cereals.csv", "--shelf-width", 200, "--cluster", address, code=2)
    assert f"--cluster {address}: no Dask scheduler answers" in done.stderr


def test_a_scheduler_without_workers_or_one_that_dies_is_a_clear_error(tmp_path, monkeypatch):
    idle = Dask(tmp_path)
    try:
        monkeypatch.setattr(cluster_module, "_WORKERLESS_SECONDS", 1)
        with pytest.raises(shelfspace.InputError, match="has had no worker"):
            shelfspace.solve_all([generate(5)], cluster=idle.address)
        monkeypatch.undo()
        threading.Timer(3, idle.close).start()
        with pytest.raises(shelfspace.InputError, match=r"was lost|no Dask scheduler answers"):
            shelfspace.solve_all([generate(5)], cluster=idle.address)
    finally:
        idle.close()
