"""A small solve loads no library that it can do without, and so compiles nothing."""

import os
import re

import polars as pl
import pytest

HEAVY = {
    "numba",
    "llvmlite",
    "pydantic",
    "pyomo",
    "pymoo",
    "highspy",
    "matplotlib",
    "rich.console",
    "scipy.stats",
}
FOR_OTHER_INPUTS = {"scipy", "jinja2", "xlsxwriter", "numpy.random"}


@pytest.mark.parametrize(
    ("arguments", "needed"),
    [
        ("cereals.csv -o plan.csv --format json", set()),
        ("cereals.csv --substitution 0.4 --demand poisson", set()),
        ("cereals.csv --time-limit 10", set()),
        ("cereals.xlsx --optional --min-facings 2 -o plan.html", {"jinja2"}),
        ("categories.csv", set()),
        ("cereals.csv --sales sales.csv", {"scipy", "numpy.random"}),
    ],
)
def test_a_small_solve_imports_only_what_it_needs(cli, tmp_path, examples, sales, arguments, needed):
    cereals = pl.read_csv(examples / "cereals.csv")
    cereals.write_csv(tmp_path / "cereals.csv")
    cereals.write_excel(tmp_path / "cereals.xlsx")
    cereals.join(pl.DataFrame({"category": range(20)}), how="cross").write_csv(tmp_path / "categories.csv")
    sales(**{name: [3, 1, 4, 1, 5, 2, 2] * 8 for name in cereals["product"]}).write_csv(
        tmp_path / "sales.csv"
    )
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "NUMBA_CACHE_DIR": str(tmp_path / "empty")}
    times = cli("solve", *arguments.split(), "--shelf-width", 200, env=environment).stderr
    imported = set(re.findall(r"\| +([\w.]+)$", times, re.MULTILINE))
    assert "shelfspace_exact.knapsack" in imported
    assert imported & (HEAVY | FOR_OTHER_INPUTS) <= needed
