import json
import resource
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

import shelfspace


@pytest.fixture
def calls(tmp_path):
    """The processes of the calls of `logged` since this was last asked."""

    def take():
        log = tmp_path / "calls"
        made = log.read_text().split() if log.exists() else []
        log.unlink(missing_ok=True)
        return made

    return take


@pytest.fixture
def query(tmp_path):
    def run(statement):
        with closing(sqlite3.connect(tmp_path / "out" / "runs.sqlite")) as db, db:
            return db.execute(statement).fetchall()

    return run


@pytest.fixture
def start(command, tmp_path):
    started = []

    def run(*more, **options):
        arguments = [
            sys.executable,
            "-m",
            "shelfspace",
            *command,
            "--solver",
            "logged",
            "--out",
            "out",
            *more,
        ]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen([*arguments, "--jobs", "1"], cwd=tmp_path, **pipes, **options))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.communicate()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_stored_runs_are_reused_until_what_they_depend_on_changes(
    compare, shelf, calls, plugin, tmp_path, query
):
    def made(solver="logged", problem=None, **options):
        compare(solver, problem, out=tmp_path / "out", **options)
        return len(calls())

    first = compare("logged", out=tmp_path / "out")
    assert len(set(calls())) == 1  # One worker served all three.
    assert compare("logged", out=tmp_path / "out").equals(first)
    assert calls() == []
    options, libraries, cpu = query("SELECT options, libraries, cpu FROM runs WHERE seed = 2")[0]
    assert (json.loads(options), "numpy" in json.loads(libraries), bool(cpu)) == ({"facings": 90}, True, True)
    assert made("logged:facings=90", seeds=4) == 1
    assert made("logged:facings=91") == 3
    assert made(problem=shelf(201)) == 3
    assert made(time_limit=5) == 3
    plugin.write_text(plugin.read_text() + "# edited\n")
    assert made() == 3


def test_failures_are_run_again(compare, tmp_path):
    (tmp_path / "fail").touch()
    assert set(compare("logged", out=tmp_path / "out")["status"]) == {"error"}
    (tmp_path / "fail").unlink()
    assert set(compare("logged", out=tmp_path / "out")["status"]) == {"feasible"}


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_study_goes_on_and_leaves_no_worker(start, tmp_path, calls, query, blow):
    (tmp_path / "hang").touch()
    study = start("--time-limit", "500", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    log = tmp_path / "calls"
    wait_for(lambda: log.exists() and len(log.read_text().split()) == 5)
    wait_for(lambda: query("SELECT count(*) FROM runs") == [(4,)])
    worker = psutil.Process(int(calls()[0]))
    study.send_signal(blow)
    assert "Traceback" not in study.communicate(timeout=100)[1]
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    (tmp_path / "hang").unlink()
    assert (
        "7 runs made, 4 reused" in start("--time-limit", "500").communicate()[0]
    )  # Six seeds, and the reference.


def test_a_full_disk_is_a_clear_error_and_loses_no_stored_run(start, query, calls):
    study = start(
        "--seeds", "60", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000,) * 2)
    )
    complaint = study.communicate()[1]
    assert (study.returncode, "free some disk space" in complaint, "Traceback" in complaint) == (
        2,
        True,
        False,
    )
    ((stored,),) = query("SELECT count(*) FROM runs")
    assert 0 < stored < 60
    calls()
    assert start("--seeds", "60").wait() == 0
    assert len(calls()) == 60 - stored


def test_two_commands_share_a_folder(start, query):
    for study in [start("--seeds", "200"), start("--seeds", "200")]:
        assert (study.communicate()[1], study.returncode) == ("", 0)
    assert query("SELECT count(*), count(DISTINCT seed) FROM runs WHERE solver = 'logged'") == [(200, 200)]
    assert query("PRAGMA integrity_check") == [("ok",)]


@pytest.mark.parametrize(
    ("harm", "told"),
    [("PRAGMA user_version = 2", "upgrade shelfspace"), ("UPDATE runs SET progress = '[['", "is damaged")],
)
def test_a_newer_or_damaged_store_is_refused(compare, tmp_path, query, harm, told):
    compare("fixed", out=tmp_path / "out")
    query(harm)
    with pytest.raises(shelfspace.InputError, match=told):
        compare("fixed", out=tmp_path / "out")


def test_a_file_that_is_no_store_is_left_as_it_is(compare, tmp_path):
    (tmp_path / "runs.sqlite").write_text("my notes " * 100)
    with pytest.raises(shelfspace.InputError, match="is no store of runs"):
        compare("fixed", out=tmp_path)
    assert (tmp_path / "runs.sqlite").read_text() == "my notes " * 100
