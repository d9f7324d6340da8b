import shutil
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner

from shelfspace.cli import app

MAX_LOAD = '''
import numpy as np
import shelfspace

class MaxLoad(shelfspace.Constraint):
    """The facings together weigh at most `kg`."""

    name = "max-load"
    kg: float

    def usage(self, problem, products, facings, shelves):
        return np.asarray(problem.column("pack_kg"), float)[products] * facings

    def limits(self, problem):
        return self.kg

class Rent(shelfspace.CostTerm):
    """Each facing costs `each` a day."""

    name = "rent"
    each: float = 0.1

    def cost(self, problem, products, facings, shelves):
        return self.each * facings

@shelfspace.hookimpl
def shelfspace_constraints():
    return [MaxLoad]

@shelfspace.hookimpl
def shelfspace_cost_terms():
    return [Rent]
'''


@pytest.fixture(autouse=True)
def _among_the_cases(tmp_path, monkeypatch, examples):
    """The made-up tables in cases/ and the docs' sauces, and a plugin file."""
    shutil.copytree(Path(__file__).parent / "cases", tmp_path, dirs_exist_ok=True)
    for table in examples.glob("sauces*.csv"):
        shutil.copy(table, tmp_path / table.name.removeprefix("sauces_"))
    (tmp_path / "load.py").write_text(MAX_LOAD)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sauces():
    """Add columns to sauces.csv, or to another table, as {first cell of the row: value}."""

    def add(table="sauces.csv", **columns):
        frame = pl.read_csv(table)
        added = {name: [cells.get(key) for key in frame[:, 0]] for name, cells in columns.items()}
        frame.hstack(pl.DataFrame(added)).write_csv(table)

    return add


@pytest.fixture
def run():
    """A command in this process. It returns standard output."""

    def invoke(command, code=0):
        done = CliRunner().invoke(app, command.split(), catch_exceptions=False)
        assert done.exit_code == code, done.output
        return done.stdout

    return invoke
