"""An install needs no compiler, on any system that planners and researchers use."""

import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2] / "pyproject.toml"


@pytest.mark.install
@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("system", ["x86_64-pc-windows-msvc", "x86_64-apple-darwin", "aarch64-apple-darwin"])
def test_the_versions_that_an_installer_picks_all_have_wheels(system, python):
    def resolved(*options):
        command = [sys.executable, "-m", "uv", "pip", "compile", PROJECT, "--extra", "cluster", *options]
        command += ["--python-platform", system, "--python-version", python, "--no-header", "--no-annotate"]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    # Not enough that some old version has a wheel: pip takes the newest, and builds it if it must.
    assert resolved() == resolved("--only-binary", ":all:")
