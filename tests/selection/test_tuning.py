import sqlite3
import sys
from contextlib import closing
from typing import Annotated, Literal

import polars as pl
import pytest
from annotated_types import Gt

import shelfspace
from shelfspace.extending.registry import load_registry
from shelfspace.study.ranges import Range, Space, has_range

pytestmark = pytest.mark.usefixtures("kept_workers")


class Bowl(shelfspace.Solver):
    """Fills the shelf at x = 0.02 and n = 7, loses 20 facings for each decade away, and fails above 5."""

    name = "bowl"
    x: Annotated[float, Gt(0)] = 1.0
    n: int = 7
    side: Literal["wrong", "right"] = "right"
    label: str = ""

    def solve(self, problem, run):
        import math

        if self.x > 5:
            raise ValueError("too hot")
        off = 20 * abs(math.log10(self.x / 0.02)) + abs(self.n - 7) + 10 * (self.side == "wrong")
        return [max(0, 100 - round(off) - int(run.rng.integers(2)))]


OPTIONS = {"plugins": [Bowl], "reference": "greedy", "seeds": 2, "jobs": 1}


def shelves(count):
    """Sales of surely 200 a day and more, on shelves for 100."""
    table = {"product": ["milk"] * count, "category": list("abcdef"[:count]), "width": [1] * count}
    table |= {"mean_daily_sales": [200 + k for k in range(count)], "std_daily_sales": [0] * count}
    return shelfspace.read_problems(table, shelf_width=100, days_to_delivery=1)


def test_the_best_is_found_and_measured_on_runs_that_the_search_did_not_see(tmp_path):
    tuning = shelfspace.tune(
        shelves(3), "bowl:x=0.0001..100,side=wrong|right", trials=40, out=tmp_path, **OPTIONS
    )
    assert tuning.best.solver.endswith(",side=right")
    assert tuning.best.mean_gap < 0.05
    assert tuning.best.default_mean_gap == pytest.approx(0.34, abs=0.015)
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as db:
        seen = db.execute(
            "SELECT category, seed FROM runs JOIN uses USING (key) WHERE role = 'search'"
        ).fetchall()
    for column, values in zip(("category", "seed"), zip(*seen, strict=True), strict=True):
        assert set(values).isdisjoint(tuning.runs[column])
    assert shelfspace.read_runs(tmp_path)["objective"].equals(tuning.runs["objective"])
    again = shelfspace.compare(shelves(3), tuning.best.solver, **OPTIONS)
    assert again.filter(pl.col("category").is_in(set(tuning.runs["category"])))[
        "gap"
    ].mean() == pytest.approx(tuning.best.mean_gap)


def test_the_command_resumes_from_its_stored_runs(cli, tmp_path):
    (tmp_path / "p.csv").write_text("product,width,mean_daily_sales,days_to_delivery\na,1,3,2\nb,2,4,2\n")
    command = ["tune", "p.csv", "--shelf-width", 9, "--solver", "sa-linear:t0=0.001..1", "--iterations", 50]
    command += ["--seeds", 2, "--trials", 12, "--reference", "greedy", "--out", "out", "--jobs", 1]
    best = cli(*command, "--format", "json").json["best"]
    assert (best["default_solver"], best["held_out"]) == ("sa-linear:iterations=50", "seeds")
    text = cli(*command).stdout
    assert "\n0 runs made" in text
    assert best["solver"] in text.splitlines()[-1]


def test_a_policy_carries_tuned_options():
    selection = shelfspace.select(shelves(2), ["bowl:x=0.001..1", "bowl"], trials=20, **OPTIONS)
    for choice in selection.policy.choices:
        assert 0.01 < float(choice.solver.removeprefix("bowl:x=")) < 0.04


def test_a_range_follows_the_type_of_its_option():
    registry = load_registry([Bowl])
    space = Space.of("bowl:x=1..1e3,n=-2..9,label=1..2", registry)
    assert space.searched == {"x": Range(1, 1000, False), "n": Range(-2, 9, True)}
    assert [values.is_log for values in space.searched.values()] == [True, False]
    assert space.spec({"x": space.searched["x"].text(12.3456)}) == "bowl:x=12.3,label=1..2"
    assert not has_range("bowl:label=1..2", registry)


@pytest.mark.parametrize(
    ("spec", "told"),
    [
        ("bowl:x=1..0.1", "must rise"),
        ("bowl:x=0..1", "greater than 0"),
        ("bowl:n=0.5..3", "n cannot be"),
        ("bowl:x=1..", "a range is two numbers"),
        ("bowl:x=1..2|5", "not mixed with a list"),
        ("bowl:y=1..2", 'unknown option "y"'),
        ("bowl:x=1", "a range or a list"),
        (None, "a range or a list"),
    ],
)
def test_a_faulty_range_is_refused(spec, told):
    with pytest.raises(shelfspace.InputError, match=told):
        shelfspace.tune(shelves(1), spec, **OPTIONS)


def test_a_range_needs_a_search_and_a_search_needs_optuna(monkeypatch):
    with pytest.raises(shelfspace.InputError, match="tune or select"):
        shelfspace.compare(shelves(1), "bowl:x=1..2", **OPTIONS)
    monkeypatch.setitem(sys.modules, "optuna", None)
    for command in (shelfspace.tune, shelfspace.select):
        with pytest.raises(shelfspace.InputError, match="install the extra tune"):
            command(shelves(1), "bowl:x=1..2", **OPTIONS)
