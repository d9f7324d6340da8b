"""A lazy kernel gives the same as plain Python as it does compiled, and is never slow for long."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest

import shelfspace
from shelfspace import preparing
from shelfspace.compiling import starting
from shelfspace.compiling.plain import STOPPED, _arrays, run_plain
from shelfspace.compiling.roles import first_try
from shelfspace_generated import generate, product_table


@pytest.fixture(autouse=True)
def _not_the_first_solve(monkeypatch):
    monkeypatch.setattr(starting, "_starts", [])


def solved_with(tried, problem):
    token = first_try.set(tried)
    try:
        result = shelfspace.solve(problem, "exact")
    finally:
        first_try.reset(token)
    assert result.status == "optimal", result.message
    return result


def figures(result):
    return list(result.facings), list(result.shelves), result.objective, result.bound


def hard_shelf(count):
    """All facings save nearly the same for their width, so that few plans can be ruled out."""
    widths = np.random.default_rng(0).uniform(3, 15, count).round(4)
    columns = {
        "width": widths,
        "mean_daily_sales": [99] * count,
        "days_to_delivery": [1] * count,
        "value": widths,
        "max_facings": [1] * count,
    }
    return shelfspace.read_problem(product_table(count) | columns, shelf_width=round(widths.sum() / 2, 4))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"optional": True, "min_facings": 2},
        {"substitution": 0.5},
        {"shelves": 2},
        {"shelves": 2, "substitution": 0.3},
    ],
)
def test_the_plan_and_its_bound_do_not_depend_on_the_path(options, seed):
    problem = generate(6 if "shelves" in options else 20, seed=seed, **options)

    def plainly(kernel, arguments):
        result = run_plain(kernel, arguments, 600)
        assert result is not STOPPED
        return result

    assert figures(solved_with(plainly, problem)) == figures(solved_with(None, problem))


def test_each_kernel_of_a_proof_computes_the_same_bits():
    calls = {}

    def both(kernel, arguments):
        calls[kernel] = calls.get(kernel, 0) + 1
        if calls[kernel] > 2:
            return STOPPED
        arrays = [array for array in _arrays(arguments) if array.flags.writeable]
        before = [array.copy() for array in arrays]
        plain, after = run_plain(kernel, arguments, 600), [array.copy() for array in arrays]
        for array, old in zip(arrays, before, strict=True):
            array[...] = old
        result = kernel.dispatcher(*arguments)
        np.testing.assert_equal((plain, after), (result, arrays))
        return result

    solved_with(both, list(preparing._problems())[1])
    assert {"knapsack", "_dual", "_simplex", "fill_outlooks", "_sweep", "_fill", "_search"} <= {
        kernel.__name__ for kernel in calls
    }


@shelfspace.compiled("lazy")
def count_up(counts, turns):
    for _ in range(turns):
        for at in range(len(counts)):
            counts[at] += 1
    return 1.0 / turns


def test_a_run_that_is_out_of_time_leaves_its_arguments_as_they_were():
    counts = np.zeros(10, np.int64)
    assert run_plain(count_up, (counts, 10**5), 0.02) is STOPPED
    assert not counts.any()
    assert run_plain(count_up, (counts, 4), 600) == 0.25
    assert (counts == 4).all()


def test_what_only_python_refuses_is_left_to_the_machine_code():
    assert run_plain(count_up, (np.zeros(1, np.int64), 0), 600) is STOPPED


def test_a_hard_small_problem_soon_gets_the_machine_code(monkeypatch):
    problem, start = hard_shelf(22), starting._Start()
    monkeypatch.setattr(start, "_is_at_hand", lambda *_: False)
    monkeypatch.setattr(starting, "_seems_kept", lambda _: True)
    assert figures(solved_with(start.tried, problem)) == figures(solved_with(None, problem))
    assert [kernel.__name__ for kernel in start._hot] == ["knapsack"]


def test_only_the_first_solve_of_a_program_does_without_numba():
    program = (
        "import sys, shelfspace, shelfspace_generated as g\n"
        "for _ in range(2): print(shelfspace.solve(g.generate(20)).objective, 'numba' in sys.modules)"
    )
    first, second = (
        line.split()
        for line in subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    )
    assert (first, second) == ([second[0], "False"], [first[0], "True"])


def test_a_large_kernel_is_compiled_aside_for_the_arguments_that_this_process_has(tmp_path):
    (tmp_path / "a_large.py").write_text(
        "import shelfspace\n"
        "@shelfspace.compiled('lazy')\n"
        "def total(numbers):\n"
        "    found = 0\n"
        "    for at in range(len(numbers)):\n"
        "        found += numbers[at]\n"
        "    return found\n"
    )
    program = (
        "import os, numpy as np, a_large\n"
        "from shelfspace.compiling import starting\n"
        "starting._LARGE, os.sched_getaffinity = 0, lambda _: {0, 1}\n"
        "numbers = np.arange(10**7); numbers.flags.writeable = False\n"
        "with starting.quick_start():\n"
        "    print(a_large.total(numbers), len(a_large.total.dispatcher.stats.cache_hits))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == [str(10**7 * (10**7 - 1) // 2), "1"]
    assert len(re.findall("Compiling .* a_large.total", done.stderr)) == 1
