"""Whole processes against `python -c "import numpy"`."""

import compileall
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.races.timing import SHELFSPACE, process

_ROOT = Path(__file__).parents[2]
_CEREALS = _ROOT / "docs" / "examples" / "cereals.csv"


def measure(data: Path) -> dict[str, Any]:
    for package in ("shelfspace", "plugins"):  # As pip does on installing, and has done for NumPy.
        compileall.compile_dir(_ROOT / package, quiet=2)
    commands: dict[str, list[object]] = {
        "numpy": [sys.executable, "-c", "import numpy"],
        "help": [SHELFSPACE, "--help"],
        "later": [SHELFSPACE, "solve", _CEREALS, "--shelf-width", 200],
    }
    with tempfile.TemporaryDirectory() as empty:
        cache = {"NUMBA_CACHE_DIR": empty}
        first = process(*commands["later"], environment=cache)
        if "Compiling" not in first.output:
            raise RuntimeError("the first run did not say that it was compiling")
        rounds = [
            {name: process(*command, environment=cache).seconds for name, command in commands.items()}
            for _ in range(11)
        ]
    return {
        "startup": {name: median(times[name] for times in rounds) for name in commands}
        | {"first": first.seconds}
    }
