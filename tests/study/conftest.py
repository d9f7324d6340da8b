import pytest

import shelfspace

SOLVERS = '''
import ctypes, os, pathlib, sys, time
import shelfspace

class Prover(shelfspace.Solver):
    name, deterministic = "prover", True
    def solve(self, problem, run):
        return shelfspace.Plan([100], bound=float(problem.objective([100])))

class Fixed(shelfspace.Solver):
    name, deterministic = "fixed", True
    facings: int = 90
    bound: float | None = None
    def solve(self, problem, run):
        return shelfspace.Plan([self.facings], bound=self.bound)

class Climber(shelfspace.Solver):
    name = "climber"
    iterations: int | None = 5
    def solve(self, problem, run):
        best = 0
        for iteration in range(1, (self.iterations or 1000) + 1):
            best = max(best, int(run.rng.integers(101)))
            run.report([best], iteration=iteration)
            run.record(iteration, temperature=1 / iteration, acceptance=0.5, step=1)

class Rogue(shelfspace.Solver):
    name, deterministic = "rogue", True
    does: str = "raise"
    def solve(self, problem, run):
        if self.does == "report-and-hang":
            run.report([50])
        if self.does.endswith("hang"):
            time.sleep(600)
        if self.does == "segfault":
            ctypes.string_at(0)
        if self.does == "exit":
            sys.exit(3)
        if self.does == "print":
            print("chatter")
        if self.does == "deny":
            raise shelfspace.Infeasible("no")
        if self.does == "raise":
            raise ValueError(problem.products[0])
        return {"long": [1, 1], "fractional": [1.5], "overfull": [101], "print": [100]}[self.does]

class Logged(shelfspace.Solver):
    """Notes each call, fails while the file `fail` exists, and hangs after four calls while `hang` does."""
    name = "logged"
    facings: int = 90
    def solve(self, problem, run):
        here = pathlib.Path(__file__).parent
        with (here / "calls").open("a") as calls:
            print(os.getpid(), file=calls)
        if (here / "fail").exists():
            raise RuntimeError("not today")
        if (here / "hang").exists() and len((here / "calls").read_text().split()) > 4:
            time.sleep(600)
        return [self.facings]

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Prover, Fixed, Climber, Rogue, Logged]
'''


@pytest.fixture
def plugin(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(SOLVERS)
    return path


@pytest.fixture
def shelf():
    """Sales of surely 200 a day on a shelf for 100: z facings lose 200 − z, a gap of (100 − z)%."""

    def build(sales=200, category=None, product="milk", **options):
        columns = {"product": [product], "width": [1], "mean_daily_sales": [sales], "std_daily_sales": [0]}
        columns |= {"days_to_delivery": [1]} | ({"category": [category]} if category else {})
        return shelfspace.read_problem(columns, shelf_width=100, **options)

    return build


@pytest.fixture
def compare(plugin, shelf, kept_workers):
    def run(solvers, problems=None, **options):
        defaults = {"reference": "prover", "plugins": [plugin], "seeds": 3, "jobs": 1}
        return shelfspace.compare(problems or shelf(), solvers, **defaults | options)

    return run


@pytest.fixture
def command(tmp_path, plugin):
    """The start of a command that compares on the same shelf."""
    table = "product,width,mean_daily_sales,std_daily_sales,days_to_delivery\nmilk,1,200,0,1\n"
    (tmp_path / "milk.csv").write_text(table)
    return ["compare", "milk.csv", "--shelf-width", "100", "--plugin", "mine.py", "--reference", "prover"]
