import itertools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from shelfspace.extending import registry

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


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
def examples():
    return ROOT / "docs" / "examples"


@pytest.fixture(autouse=True)
def _forget_registered_plugins():
    yield
    registry._registered.clear()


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

    def optimum(problem):
        choices = [
            [(0, 0)] * (not required)
            + [
                (z, s)
                for s, (low, high) in enumerate(zip(lows, highs, strict=True))
                for z in range(low, high + 1)
            ]
            for required, lows, highs in zip(
                problem.required, problem.shelf_min_facings, problem.shelf_max_facings, strict=True
            )
        ]
        plans = np.array(list(itertools.product(*choices)), dtype=np.int64).reshape(-1, len(choices), 2)
        for shelf, width in enumerate(problem.shelf_widths):
            plans = plans[(plans[..., 0] * (plans[..., 1] == shelf)) @ problem.widths <= width]
        return float(problem.objective(plans[..., 0], plans[..., 1]).min()) if len(plans) else None

    return optimum


@pytest.fixture
def open_page():
    """Open a file in headless Chromium. The test fails on any console error or network request."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        _missing("Chromium")
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)

        def open_file(path, width=1280):
            page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
            page.on(
                "request",
                lambda sent: sent.url.startswith((path.as_uri(), "data:")) or faults.append(sent.url),
            )
            page.goto(path.as_uri())
            return page

        yield open_file
        browser.close()
    assert faults == []
