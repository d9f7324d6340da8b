import pytest

import shelfspace

SOLVERS = '''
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
def plugin(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(SOLVERS)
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


@pytest.fixture
def select(plugin, chain):
    def run(solvers, problems=None, **options):
        defaults = {"reference": "prover", "plugins": [plugin], "jobs": 1}
        return shelfspace.select(problems or chain(tea=2), solvers, **defaults | options)

    return run
