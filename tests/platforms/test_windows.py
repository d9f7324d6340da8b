"""A smoke test of the installed product on Windows. `make test-windows` runs it under Wine."""

import ctypes
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows: make test-windows")

CEREALS = [Path(__file__).parents[2] / "docs/examples/cereals.csv", "--shelf-width", "200"]
PLUGIN = """
import multiprocessing, os, pathlib, subprocess, sys, time, shelfspace, utils

def one(_):
    return utils.ONE

@shelfspace.register
class Mine(shelfspace.Solver):
    name = "mine"
    vice: str = ""

    def solve(self, problem, run):
        print("牛乳")
        if self.vice == "pool":
            with multiprocessing.Pool(1) as pool:
                return pool.map(one, problem.products)
        if self.vice == "hang":
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            pathlib.Path("pids").write_text(f"{os.getpid()} {child.pid}")
            run.report(problem.min_facings)
            time.sleep(600)
        return [99] * len(problem.products)
"""
MINE = [*CEREALS, "--plugin", "my plugin.py", "--solver"]


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_plugin(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my plugin.py").write_text(PLUGIN, encoding="utf-8")
    Path("utils.py").write_text("ONE = 1")


def started(*arguments, **options):
    pipe, command = subprocess.PIPE, [sys.executable, "-m", "shelfspace", *arguments]
    return subprocess.Popen(command, stdout=pipe, stderr=pipe, encoding="utf-8", **options)


def ended(process, code=0):
    out, err = process.communicate(timeout=900)
    assert (process.returncode, "Traceback" in err) == (code, False), out + err
    return out, err


def solved(*arguments):
    out, err = ended(started("solve", *arguments, "--format", "json"))
    return json.loads(out)["results"][0], err


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def hanging(process):
    wait_for(lambda: process.poll() is not None or (Path("pids").exists() and Path("pids").read_text()))
    assert all(map(is_alive, Path("pids").read_text().split()))
    return process


def is_alive(pid):
    kernel, synchronize, timed_out = ctypes.windll.kernel32, 0x100000, 0x102
    handle = kernel.OpenProcess(synchronize, False, int(pid))
    return handle and kernel.WaitForSingleObject(handle, 0) == timed_out


def wait_until_all_end():
    wait_for(lambda: not any(map(is_alive, Path("pids").read_text().split())))


@pytest.mark.parametrize("solver", ["auto", "milp"])
def test_the_optimum_is_found_and_written(solver):
    files = [f"план.{ending}" for ending in ("csv", "xlsx", "parquet", "html")]
    result, _ = solved(*CEREALS, "--solver", solver, *(f"--output={file}" for file in files))
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(7.24456800172))
    assert all(Path(file).stat().st_size for file in files)


def test_a_study_is_run_and_stored():
    solvers = ["--solver", "sa-linear", "--solver", "greedy", "--seeds", "2", "--reference", "exact"]
    assert "a proven optimum" in ended(started("compare", *CEREALS, *solvers, "--out", "study"))[0]
    assert Path("study/report.html").exists()


def test_a_plugin_may_start_a_pool_and_print_any_name():
    result, err = solved(*MINE, "mine:vice=pool")
    assert ({row["facings"] for row in result["allocation"]}, "牛乳" in err) == ({1}, True)


def test_an_error_keeps_any_name():
    assert "牛乳.csv" in ended(started("solve", "牛乳.csv", "--shelf-width", "9"), 2)[1]


def test_a_killed_workers_children_die_too():
    assert "killed" in solved(*MINE, "mine:vice=hang", "--time-limit", "5")[0]["message"]
    wait_until_all_end()


def test_no_worker_outlives_a_killed_command():
    with hanging(started("solve", *MINE, "mine:vice=hang")) as command:
        command.kill()
        wait_until_all_end()


def test_ctrl_c_ends_the_command_and_its_workers_quietly():
    # Ctrl-C goes to a whole console, so the command gets one of its own, in which a thread presses it.
    program = """
import os, signal, threading, time
from shelfspace.cli import main
def press():
    while not (os.path.exists("pids") and os.path.getsize("pids")):
        time.sleep(0.1)
    os.kill(0, signal.CTRL_C_EVENT)
threading.Thread(target=press, daemon=True).start()
main()
"""
    command, pipe = [sys.executable, "-c", program, "solve", *MINE, "mine:vice=hang"], subprocess.PIPE
    options = {
        "stdout": pipe,
        "stderr": pipe,
        "encoding": "utf-8",
        "creationflags": subprocess.CREATE_NO_WINDOW,
    }
    ended(subprocess.Popen(command, **options), 130)
    wait_until_all_end()


def test_a_file_that_excel_holds_gets_a_hint_before_any_solving():
    import _winapi

    Path("plan.xlsx").write_text("kept")
    share_reading = 1
    held = _winapi.CreateFile(
        "plan.xlsx", _winapi.GENERIC_WRITE, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    out, err = ended(started("solve", *CEREALS, "-o", "plan.xlsx"), 2)
    _winapi.CloseHandle(held)
    assert (out, "open in Excel" in err, Path("plan.xlsx").read_text()) == ("", True, "kept")


def test_a_printed_command_runs_in_cmd():
    from shelfspace.errors import command_line

    words = ["a:x=1|2", "my plugin.py", "R&D (new)", "C:\\My plans\\", "0.5%", ""]
    Path("show.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    assert (
        json.loads(subprocess.check_output(command_line([sys.executable, "show.py", *words]), shell=True))
        == words
    )
