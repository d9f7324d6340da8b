"""Whole processes against `python -c "import numpy"`, as first runs after an install and as later runs."""

import compileall
import re
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import polars as pl

from benchmarks.races.timing import SHELFSPACE, process

_ROOT = Path(__file__).parents[2]
_CEREALS, _AISLE = "solve cereals.csv --shelf-width 200", "solve aisle.csv --shelves aisle_shelves.csv"
#: These must compile nothing.
_SMALL = {
    "`solve` on 20 products": _CEREALS,
    "the same from a workbook, with a planogram": "solve cereals.xlsx --shelf-width 200 -o plan.html",
    "the same from 120 days of sales": f"{_CEREALS} --sales sales.csv",
    "the same with substitution": f"{_CEREALS} --substitution 0.4",
}
_COMPILING = {
    "`solve` on 40 products and 4 shelves": _AISLE,
    "the same with substitution 0.5": f"{_AISLE} --substitution 0.5",
    "the same with at most 6 changes": f"{_AISLE} --max-changes 6",
    "the same in blocks": f"{_AISLE} --block-by brand",
}
_NUMPY = (sys.executable, "-c", "import numpy")


def measure(data: Path) -> dict[str, Any]:
    for package in ("shelfspace", "plugins"):  # As pip does on installing, and has done for NumPy.
        compileall.compile_dir(_ROOT / package, quiet=2)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        commands = _SMALL | _COMPILING | {"the README's `compare`": _write_inputs(), "`compile`": "compile"}
        rows, baselines = [], []
        for name, command in commands.items():
            rounds = 7 if name in _SMALL else 1 if command == "compile" else 3
            firsts, laters = zip(
                *(_first_and_later(command, name not in _SMALL) for _ in range(rounds)), strict=True
            )
            rows.append((name, median(firsts), median(laters)))
            baselines += [process(*_NUMPY).seconds for _ in range(3)]
        helps = [process(SHELFSPACE, "--help").seconds for _ in range(7)]
    return {"startup": {"numpy": median(baselines), "help": median(helps), "rows": rows}}


def _first_and_later(command: str, compiles: bool) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as empty:
        runs = []
        for _ in range(2):
            shutil.rmtree("study", ignore_errors=True)
            runs.append(process(SHELFSPACE, *shlex.split(command), environment={"NUMBA_CACHE_DIR": empty}))
    if ["Compiling" in run.output for run in runs] != [compiles, False]:
        raise RuntimeError(f"{command} did not compile as expected: {[run.output for run in runs]}")
    return runs[0].seconds, runs[1].seconds


def _write_inputs() -> str:
    """Into the current folder. Return the README's `compare`."""
    for examples in (".", "docs/examples"):
        shutil.copytree(_ROOT / "docs" / "examples", examples, dirs_exist_ok=True)
    cereals, rng = pl.read_csv("cereals.csv"), np.random.default_rng(0)
    cereals.write_excel("cereals.xlsx")
    sales = [
        (date(2025, 1, 1) + timedelta(day), product, rng.poisson(mean))
        for day in range(120)
        for product, mean in cereals["product", "mean_daily_sales"].rows()
    ]
    pl.DataFrame(sales, ["date", "product", "units"], orient="row").write_csv("sales.csv")
    readme = (_ROOT / "README.md").read_text(encoding="utf-8").replace("\\\n", "")
    Path("same.py").write_text(re.findall(r'title="same.py"\n(.*?)```', readme, re.DOTALL)[0])
    return re.findall(r"\$ shelfspace (compare .*)", readme)[0]


if __name__ == "__main__":
    figures = measure(Path())["startup"]
    print(f"NumPy's import: {figures['numpy']:.3f} s; --help: {figures['help'] / figures['numpy']:.1f}×")
    for job, *seconds in figures["rows"]:
        print(
            f"{job}: first {seconds[0] / figures['numpy']:.1f}×, later {seconds[1] / figures['numpy']:.1f}×"
        )
