import itertools
import re
import sys

import numpy as np
import pytest

import shelfspace
from shelfspace.model import packing
from shelfspace.model.packing.exhaustion import exhaust
from shelfspace.model.packing.scoring import refute
from shelfspace.model.packing.task import Task
from shelfspace_generated import product_table


def one_of_each(widths, shelf_widths):
    table = product_table(len(widths)) | {"width": widths}
    return shelfspace.read_problem(table, shelves={"width": shelf_widths}, min_facings=1)


def cut_from_shelves(count, shelves, spare, decimals):
    rng = np.random.default_rng(0)
    widths = rng.uniform(4, 25, count).round(decimals)
    return rng.permutation(widths), (widths.reshape(-1, shelves).sum(axis=0) + spare).round(decimals)


@pytest.mark.parametrize(
    ("widths", "shelf_widths"),
    [
        pytest.param([5, 4, 4, 3, 2, 2, 7, 3, 3, 3], [10, 10, 16], id="greedy rules miss it"),
        pytest.param([2e9, 2e9, 3e9, 3e9, 1e-6], [4.1e9, 6.1e9], id="extreme"),
        pytest.param(
            [38614.543542, 30196.547460, 99386.602465, 38059.087059, 64483.492363, 41541.433071],
            [194066.642288, 118215.063672],
            id="exact fit",
        ),
        pytest.param(*cut_from_shelves(60, 12, 0.1, 1), id="tight"),
        pytest.param(*cut_from_shelves(200, 50, 0, 1), id="large and exact"),
        pytest.param(*cut_from_shelves(15, 3, 0, 6), id="exact to six decimals"),
    ],
)
def test_a_tight_packing_is_found_in_silence(widths, shelf_widths, capfd):
    result = shelfspace.solve(one_of_each(widths, shelf_widths), "proportional")
    assert result.status == "feasible", result.message
    assert capfd.readouterr().out == ""


def small_task(seed):
    rng = np.random.default_rng(seed)
    count, shelves = rng.integers(3, 8), rng.integers(2, 4)
    needs = rng.integers(2, rng.choice([5, 12]), (count, 1)) * rng.integers(1, 2 + seed % 2, (count, shelves))
    widths = np.full(shelves, needs.min(axis=1).sum() // shelves + rng.integers(0, 3))
    widths += rng.integers(-2, 3, shelves) * (seed % 3 == 0)
    allowed = (rng.random(needs.shape) > 0.2 * (seed % 5 == 0)) & (needs <= widths)
    return Task(needs * allowed, allowed, widths)


def test_the_proofs_agree_with_trying_every_division():
    verdicts = []
    for task in filter(lambda task: task.allowed.any(axis=1).all(), map(small_task, range(400))):
        divisions = itertools.product(*map(np.flatnonzero, task.allowed))
        exists = any(not any(task.overflows(np.array(shelves))) for shelves in divisions)
        found = next((shelves for shelves in exhaust(task) if shelves is not None), None)
        assert (found is not None) == exists
        if exists:
            assert task.allowed[np.arange(found.size), found].all()
            assert not any(task.overflows(found))
        verdicts.append((exists, any(refute(task))))
    assert set(verdicts) - {(False, False)} == {(True, False), (False, True)}


def test_an_unpackable_problem_says_by_how_much():
    result = shelfspace.solve(one_of_each([60, 60, 60], [100, 100]))
    assert result.status == "infeasible"
    assert re.search(r'widen one shelf \("\d" by 20\) or require one product fewer', result.message)


def test_counting_proves_what_is_too_large_to_try_and_the_repair_works():
    widths = [*np.linspace(34, 46, 25), 2.5, 3.5]
    result = shelfspace.solve(one_of_each(widths, [100] * 12), "proportional")
    assert result.status == "infeasible"
    assert " by 3.5)" in result.message  # 34 + 34.5 + 35 on one shelf.
    assert shelfspace.solve(one_of_each(widths, [103.5] + [100] * 11), "proportional").status == "feasible"


def test_without_a_plan_or_a_proof_it_does_not_say_infeasible(monkeypatch):
    monkeypatch.setattr(packing, "_PATIENCE", 0)
    result = shelfspace.solve(one_of_each(*cut_from_shelves(60, 12, 0, 6)), "proportional")
    assert result.status == "timeout"
    assert "found no way" in result.message


@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory with ulimit")
@pytest.mark.parametrize(("shelves", "cause"), [(5000, "limit of 20,000,000"), (1000, "machine's memory")])
def test_too_many_pairs_get_one_line_under_a_memory_cap(cli, tmp_path, shelves, cause):
    # The cap is set once the libraries are in, as what they reserve depends on the machine.
    (tmp_path / "cap.py").write_text(
        "import resource, psutil, polars, shelfspace\n"
        "from shelfspace.model import chain\n"
        "usual = chain.Chain.__post_init__\n"
        "def capped(self):\n"
        "    cap = psutil.Process().memory_info().vms + 400_000_000\n"
        "    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))\n"
        "    usual(self)\n"
        "chain.Chain.__post_init__ = capped\n"
        "shelfspace_solvers = shelfspace.hookimpl(lambda: [])\n"
    )
    rows = "".join(f"P{number},4,2,1,3\n" for number in range(20_000))
    (tmp_path / "p.csv").write_text(
        f"product,width,mean_daily_sales,std_daily_sales,days_to_delivery\n{rows}"
    )
    (tmp_path / "s.csv").write_text("width\n" + "100\n" * shelves)
    (line,) = cli("solve", "p.csv", "--shelves", "s.csv", "--plugin", "cap.py", code=2).stderr.splitlines()
    assert f"20,000 products × {shelves:,} shelves" in line
    assert cause in line
