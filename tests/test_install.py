"""A newcomer's install: a new environment outside the checkout, with only the declared dependencies."""

import json
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_the_main_job_with_every_solver(source, tmp_path, shared_data):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run(sys.executable, "-m", "venv", "env")
    python, shelfspace = tmp_path / "env/bin/python", tmp_path / "env/bin/shelfspace"
    if source == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", ROOT)
    run(
        python,
        "-m",
        "pip",
        "install",
        *(tmp_path.glob("*.whl") if source == "wheel" else [f"git+{ROOT.as_uri()}"]),
    )
    assert run(python, "-c", "import importlib.util as u; print(u.find_spec('plugins'))").strip() == "None"

    solvers = json.loads(run(shelfspace, "solvers", "--format", "json"))["solvers"]
    assert len(solvers) == 16
    job = [shared_data / "aalto/small/one_shelf.csv", "--shelf-width", "12600", "--format", "json"]
    for solver in solvers:
        [result] = json.loads(run(shelfspace, "solve", *job, "--solver", solver["name"]))["results"]
        assert result["objective"] >= 37.8360373567 - 1e-9
        if solver["name"] in ("milp", "exact", "auto"):
            assert (result["status"], result["objective"]) == (
                "optimal",
                pytest.approx(37.8360373567, abs=1e-9),
            )

    run(shelfspace, "solve", *job, "-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.parquet")
    run(shelfspace, "compare", *job, "--solver", "sa-linear", "--seeds", "2", "--out", "study")
    run(shelfspace, "plugin", "new", "mine")
    assert "shelfspace[web]" in subprocess.run([shelfspace, "serve"], capture_output=True, text=True).stderr
    run(python, "-m", "pip", "install", "./mine", ROOT / "plugins/shelfspace-tabu", "shelfspace[web]")
    for solver in ("mine", "tabu"):
        assert json.loads(run(shelfspace, "solve", *job, "--solver", solver))["results"][0]["objective"] > 37

    with subprocess.Popen([shelfspace, "serve"], cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            home, _, token = server.stdout.readline().strip().partition("?")
            fetch = build_opener(ProxyHandler({})).open
            assert b"import" in fetch(f"{home}static/main.js").read()
            for do in ("example", "look", "look"):
                update = json.load(fetch(f"{home}action?{token}", json.dumps({"do": do}).encode()))
        finally:
            server.terminate()
    assert "proven optimal" in update["regions"]["shelf"]
