import polars as pl
import pytest

import shelfspace
from benchmarks.thesis.cases import DYNAMIC, SETUPS, stand_in
from benchmarks.thesis.runs import run_case, trace


def test_the_stand_in_loses_what_the_thesis_s_shelf_does():
    assert shelfspace.solve(stand_in(20, "medium").problem, "exact").objective == pytest.approx(6.9, abs=0.05)


def test_a_case_runs_all_21_set_ups_and_the_best_state_lies_between_the_last_and_the_optimum():
    runs = run_case(stand_in(5, "medium"), seeds=1).filter(pl.col("setup") != "anneal")
    last, best = (runs.filter(keep=keep) for keep in ("last", "best"))
    assert runs["setup"].n_unique() == len(SETUPS) == 21
    assert (best["objective"] <= last["objective"] + 1e-12).all()
    assert (best["objective"] >= best["optimum"] - 1e-12).all()


def test_a_dense_trace_follows_the_linear_schedule():
    points = trace(stand_in(5, "medium"), DYNAMIC, 400, 100)
    assert points["temperature"].to_list() == [0.75, 0.5, 0.25, 0]
