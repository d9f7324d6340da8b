"""No run gains from lateness or from an earlier run, and none pays for an import."""

import time

import pytest

import shelfspace
from shelfspace_generated import generate

REMEMBERING = """
import dataclasses, functools, numpy, shelfspace, early

COUNT, SEEN, ARRAY, WARM = 0, {"deep": ([], set())}, numpy.zeros(1), []

@dataclasses.dataclass(slots=True)
class Memo:
    count: int = 0

MEMO = Memo()

@functools.cache
def dear(problem_size): ...

def counter():
    count = 0
    def more(kept=[]):
        nonlocal count
        count += 1
        kept.append(1)
        return count, len(kept)
    return more

more = counter()

@shelfspace.register
class Remembering(shelfspace.Solver):
    name = "remembering"

    def warm_up(self):
        WARM.append(1)

    def solve(self, problem, run):
        global COUNT
        import late
        COUNT += 1
        MEMO.count += 1
        ARRAY[0] += 1
        Remembering.runs = getattr(Remembering, "runs", 0) + 1
        for kept in (SEEN["deep"][0], early.SEEN, late.SEEN):
            kept.append(1)
        SEEN["deep"][1].add(run.rng.random())
        dear(3)
        counts = [COUNT, MEMO.count, int(ARRAY[0]), Remembering.runs, dear.cache_info().hits + 1, *more()]
        counts += map(len, [*SEEN["deep"], early.SEEN, late.SEEN, early.IMPORTS])
        raise shelfspace.Unsupported(f"{set(counts)} in run {len(WARM)}")
"""


def compare(solver, **options):
    return shelfspace.compare(generate(3), solver, reference="none", jobs=1, **options)


def test_what_a_run_leaves_in_its_modules_is_gone_for_the_next(tmp_path):
    (tmp_path / "mine.py").write_text(REMEMBERING)
    (tmp_path / "early.py").write_text("SEEN, IMPORTS = [], []")
    (tmp_path / "late.py").write_text("import early; SEEN = []; early.IMPORTS.append(1)")
    runs = compare("remembering", seeds=3, plugins=[tmp_path / "mine.py"])
    assert runs["message"].to_list() == ["{1} in run 1", "{1} in run 2", "{1} in run 3"]


def test_so_is_what_a_notebooks_class_leaves():
    cell = """
CALLS = []
class Counting(shelfspace.Solver):
    name = "counting"
    def solve(self, problem, run):
        CALLS.append(1)
        raise shelfspace.Unsupported(len(CALLS))
"""
    exec(cell, namespace := {"__name__": "__main__", "shelfspace": shelfspace})
    assert set(compare(namespace["Counting"], seeds=20)["message"]) == {"1"}


class Tardy(shelfspace.Solver):
    name = "tardy"
    deterministic = True
    early: bool = False
    nap: float = 0

    def solve(self, problem, run):
        if self.early:
            run.report([1, 0, 0])
        time.sleep(0.7)
        run.report([1, 1, 1])
        time.sleep(self.nap)


def test_a_late_plan_does_not_count_in_a_study():
    runs = compare([Tardy(), Tardy(early=True), Tardy(early=True, nap=60)], time_limit=0.3)
    early = generate(3).objective([1, 0, 0])
    assert runs["status"].to_list() == ["timeout", "feasible", "feasible"]
    assert runs["objective"].to_list() == [None, pytest.approx(early), pytest.approx(early)]
    assert runs["message"].str.contains("overran the time limit of 0.3 s").all()


def test_solve_keeps_a_late_plan_and_says_that_it_is_late():
    result = shelfspace.solve(generate(3), Tardy, time_limit=0.3)
    assert (result.facings.tolist(), "past the time limit of 0.3 s" in result.message) == ([1, 1, 1], True)


@pytest.mark.parametrize("limit", [None, 0.5])
def test_an_import_in_the_middle_of_a_run_is_off_the_clock(tmp_path, monkeypatch, limit):
    module = f"heavy_{limit is None}"
    (tmp_path / f"{module}.py").write_text("import time; time.sleep(1.6)")
    monkeypatch.syspath_prepend(tmp_path)

    class Importing(shelfspace.Solver):
        name = "importing"

        def solve(self, problem, run):
            __import__(module)
            return problem.min_facings

    result = shelfspace.solve(generate(3), Importing, time_limit=limit)
    assert (result.status, result.message, result.seconds < 1.6) == ("feasible", None, True)
