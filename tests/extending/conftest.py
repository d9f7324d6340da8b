import os
from textwrap import dedent

import pytest

SOLVER = """
import os
import shelfspace

class Mine(shelfspace.Solver):
    '''Only the minimums.'''

    name = "{name}"

    def solve(self, problem, run):
        print("running in", os.getpid(), "under", os.getppid())
        return problem.min_facings

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Mine]
"""


@pytest.fixture
def solver_source():
    return lambda name="mine": SOLVER.format(name=name)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Lay out a distribution with an entry point as pip would, on the path of the commands that follow."""
    site = tmp_path / "site"
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)

    def install(package, source):
        module = package.replace("-", "_")
        (about := site / f"{module}-2.5.dist-info").mkdir(parents=True)
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 2.5\n")
        (about / "entry_points.txt").write_text(f"[shelfspace]\n{module} = {module}\n")
        (site / f"{module}.py").write_text(dedent(source))

    return install


@pytest.fixture
def chain(examples):
    return [examples / "chain.csv", "--shelves", examples / "chain_shelves.csv"]


@pytest.fixture
def problem(examples):
    import shelfspace

    return shelfspace.read_problem(examples / "cereals.csv", shelf_width=200)
