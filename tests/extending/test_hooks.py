from dataclasses import dataclass, field

import pytest

import shelfspace

CERTAIN = """
import numpy as np
import shelfspace

class Certain(shelfspace.Distribution):
    name = "certain"

    def loss(self, stock, mean, std):
        return np.maximum(mean - stock, 0)

@shelfspace.hookimpl
def shelfspace_distributions():
    return [Certain]
"""
SOURCE = """
import shelfspace
from shelfspace_generated import generate

@shelfspace.hookimpl
def shelfspace_problem_sources():
    return [shelfspace.ProblemSource("two-small", lambda: (generate(count) for count in (3, 4)))]
"""


@dataclass
class Diary:
    heard: list = field(default_factory=list)

    @shelfspace.hookimpl
    def shelfspace_run_finished(self, result):
        self.heard.append((result.solver, result.status))


class Fails(shelfspace.Solver):
    name = "fails"

    def solve(self, problem, run):
        raise RuntimeError


def test_a_files_distribution_prices_the_plan_in_a_worker(cli, tmp_path):
    (tmp_path / "certain.py").write_text(CERTAIN)
    (tmp_path / "p.csv").write_text(
        "product,width,mean_daily_sales,std_daily_sales,days_to_delivery\nA,1,5,9,2\n"
    )
    flags = ["--demand", "certain", "--plugin", "certain.py", "--time-limit", 60, "--format", "json"]
    [result] = cli("solve", "p.csv", "--shelf-width", 4, "--solver", "exact", *flags).json["results"]
    assert result["objective"] == pytest.approx((2 * 5 - 4) / 2)


def test_compare_takes_a_problem_source_in_place_of_a_file(cli, installed):
    installed("acme-problems", SOURCE)
    runs = cli("compare", "two-small", "--solver", "greedy", "--reference", "exact", "--format", "json").json[
        "runs"
    ]
    assert [run["category"][:21] for run in runs] == ["generated: 3 products", "generated: 4 products"]


def test_an_observer_hears_each_run_once_here_failed_ones_too(problem):
    diary = shelfspace.register(Diary())
    shelfspace.solve(problem, "exact")
    shelfspace.solve_all([problem] * 2, Fails, jobs=1)
    assert diary.heard == [("exact", "optimal"), ("fails", "error"), ("fails", "error")]


def test_a_failing_observer_costs_neither_the_result_nor_the_other_observers(problem, caplog):
    class Clumsy:
        @shelfspace.hookimpl
        def shelfspace_run_finished(self):
            raise OSError("disk full")

    diary = Diary()
    assert shelfspace.solve(problem, "exact", plugins=[Clumsy(), diary]).status == "optimal"
    assert diary.heard == [("exact", "optimal")]
    assert "Clumsy failed in shelfspace_run_finished: OSError: disk full" in caplog.text
