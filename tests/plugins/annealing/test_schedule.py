import pytest

import shelfspace
from shelfspace_annealing import ThesisAnnealing
from shelfspace_generated import generate

PLUGIN = """
import shelfspace
from shelfspace_annealing import ThesisAnnealing

class Straight(ThesisAnnealing):
    name = "straight"
    top: float = 5.0

    def temperature(self, walk):
        return self.top * (1 - walk.k / walk.k_max)

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Straight]
"""


class Halving(ThesisAnnealing):
    name = "halving"

    def temperature(self, walk):
        return walk.temperature / 2 if walk.k > 1 else 1.0


def test_a_schedule_sees_the_temperature_before(traced):
    temperatures = traced(generate(5), Halving(iterations=100)).diagnostics["temperature"]
    assert temperatures[-1][0] == 100
    assert temperatures == [(k, 0.5 ** (k - 1)) for k, _ in temperatures]


def test_a_schedule_in_a_plugin_file_runs_in_a_worker_with_its_options(tmp_path):
    (tmp_path / "straight.py").write_text(PLUGIN)
    problem = generate(20)
    result = shelfspace.solve(problem, "straight:top=0.1", time_limit=60, plugins=[tmp_path / "straight.py"])
    assert result.facings.tolist() == shelfspace.solve(problem, "sa-linear").facings.tolist()


def test_a_schedule_class_from_python_runs_in_a_worker():
    problem = generate(20)
    here, there = (shelfspace.solve(problem, Halving, time_limit=limit) for limit in (None, 60))
    assert there.facings.tolist() == here.facings.tolist()


def test_a_missing_schedule_is_named():
    class Blank(ThesisAnnealing):
        name = "blank"

    assert "needs a method temperature" in shelfspace.solve(generate(3), Blank).message


def test_a_negative_temperature_option_is_refused():
    with pytest.raises(shelfspace.InputError, match="t0 cannot be"):
        shelfspace.solve(generate(3), "sa-linear:t0=-1")
