import runpy
from collections import Counter
from pathlib import Path


def test_the_benchmarks_problems_span_every_kind_and_size():
    benchmark = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "selection.py")
    problems = benchmark["varied_problems"](12)
    assert (len(problems[0].products), len(problems[-1].products)) == (5, 2000)
    assert sorted(Counter(problem.features for problem in problems).values()) == [3] * 4
    assert len({problem.category for problem in problems}) == 12
