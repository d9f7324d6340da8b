import compileall
import json
import os
import shutil
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import settings

import shelfspace
from shelfspace.extending import registry

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


def pytest_configure(config):
    """Write bytecode as an install does, or under PYTHONDONTWRITEBYTECODE each process parses the sources."""
    if not hasattr(config, "workerinput"):
        for folder in (ROOT / "shelfspace", *ROOT.glob("plugins/shelfspace_*")):
            compileall.compile_dir(folder, quiet=2)


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is required under CI")
    pytest.skip(f"{what} is absent")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public data, which is not part of the project."""
    folder = Path(os.environ.get("SHELFSPACE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        _missing(f"the public data folder {folder}")
    return folder


@pytest.fixture(scope="session")
def cbc():
    """The program of the MILP solver CBC."""
    return shutil.which("cbc") or _missing("CBC")


@pytest.fixture(scope="session")
def examples():
    return ROOT / "docs" / "examples"


@pytest.fixture(autouse=True)
def _forget_registered_plugins():
    yield
    registry._registered.clear()


@pytest.fixture(scope="module")
def _idle_workers():
    idle = []
    yield idle
    for worker in idle:
        worker.close()


@pytest.fixture
def kept_workers(_idle_workers, monkeypatch):
    """A module's tests share workers, as a study's runs do. For those that are not about a worker's life."""
    from shelfspace.running import runner
    from shelfspace.running.worker import Worker

    leave = runner.Runner.__exit__

    def keep(self, *failure):
        while self._runs:
            self._runs.pop().close()
        while self._workers:
            _idle_workers.append(self._workers.pop())
        leave(self, *failure)

    monkeypatch.setattr(runner.Runner, "__exit__", keep)
    monkeypatch.setattr(runner, "_spare_worker", lambda: _idle_workers.pop() if _idle_workers else Worker())


@pytest.fixture
def cli(tmp_path):
    """Run the real command in `tmp_path`. With `--format json`, the result has the document as `.json`."""

    def run(*arguments, code=0, **options):
        command = [sys.executable, "-m", "shelfspace", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600, **options)
        assert done.returncode == code, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        if "json" in arguments and code != 2:
            done.json = json.loads(done.stdout, parse_constant=pytest.fail)
        return done

    return run


@pytest.fixture(scope="session")
def enumerated():
    """The lowest objective of a small problem, from trying every plan; None if no plan fits."""
    from benchmarks.enumerated import optimum

    return optimum


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. It serves one module only, as Playwright's event loop would be in Dask's way."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        _missing("Chromium")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()


@pytest.fixture
def open_page(browser):
    """Open a file or our own server in headless Chromium. A console error or any other request fails."""
    faults = []

    def open_file(path, width=1280, **device):
        is_file = isinstance(path, Path)
        address = path.as_uri() if is_file else path
        own = (home := address.partition("?")[0], f"blob:{home}", "data:")
        page = browser.new_context(
            viewport={"width": width, "height": 900}, offline=is_file, **device
        ).new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(address)
        return page

    yield open_file
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def sales():
    """Long sales from each product's figures, `every` so many days from a Monday. None makes no row."""

    import polars as pl

    def table(every=1, store=None, category=None, **figures):
        rows = [
            (date(2024, 1, 1) + timedelta(every * at), product, float(units))
            for product, series in figures.items()
            for at, units in enumerate(series)
            if units is not None
        ]
        keys = {key: pl.lit(name) for key, name in (("store", store), ("category", category)) if name}
        return pl.DataFrame(rows, ["date", "product", "units"], orient="row").with_columns(**keys)

    return table


DIALS = '''
import time
import shelfspace

def plan(problem, gap):
    return [100 - gap] + [0] * (len(problem.products) - 1)

class Prover(shelfspace.Solver):
    name, deterministic = "prover", True
    def solve(self, problem, run):
        return shelfspace.Plan(plan(problem, 0), bound=100)

class Dial(shelfspace.Solver):
    """Ends `gap` percent short; but `there` percent, or failing if that is negative, `at` one place."""
    name, deterministic = "dial", True
    gap: int = 0
    sleep: float = 0
    at: str = "nowhere"
    there: int = 0
    def solve(self, problem, run):
        time.sleep(self.sleep)
        size = "large" if len(problem.products) > 10 else "small"
        gap = self.there if self.at in (problem.store, problem.category, size) else self.gap
        if gap < 0:
            raise RuntimeError("not here")
        return plan(problem, gap)

class Seeded(shelfspace.Solver):
    """Ends `gap` percent short; but `then` percent, or failing if that is negative, with one `seed`."""
    name = "seeded"
    gap: int = 0
    seed: int = 99
    then: int = 0
    def solve(self, problem, run):
        gap = self.then if run.rng.bit_generator.seed_seq.entropy == self.seed else self.gap
        if gap < 0:
            raise RuntimeError("bad luck")
        return plan(problem, gap)

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Prover, Dial, Seeded]
'''


@pytest.fixture
def dials(tmp_path):
    """A plugin file whose solvers end with the gap that they are set to, on the problems of `chain`."""
    path = tmp_path / "mine.py"
    path.write_text(DIALS)
    return path


@pytest.fixture
def chain():
    """Categories of the given sizes. Only the first product sells, and each facing short is a gap of 1%."""

    def build(stores=1, substitution=0, **sizes):
        rows = [
            (f"S{store}", category, f"p{product}", 1, 0 if product else 200, 0, 1)
            for store in range(stores)
            for category, size in sizes.items()
            for product in range(size)
        ]
        names = [
            "store",
            "category",
            "product",
            "width",
            "mean_daily_sales",
            "std_daily_sales",
            "days_to_delivery",
        ]
        columns = dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))
        return shelfspace.read_problems(columns, shelf_width=100, substitution=substitution)

    return build
