import csv
import io
import os
import subprocess
import sys

import polars as pl
import pytest

import shelfspace

TIMELESS = ~pl.selectors.contains("seconds")


def test_gaps_are_against_the_reference_even_when_it_is_not_compared(compare):
    (run,) = compare("fixed:facings=90").to_dicts()
    assert (run["objective"], run["reference"], run["absolute_gap"], run["gap"]) == (110, 100, 10, 0.1)
    assert (run["reference_kind"], run["reference_solver"]) == ("optimal", "prover")


def test_a_deterministic_solver_runs_once_and_a_grid_is_spread_out(compare):
    runs = compare(["fixed:facings=80|90,bound=1|2", "climber"])
    grid = [(f"fixed:facings={z},bound={b}", 0) for z in (80, 90) for b in (1, 2)]
    assert runs.select("solver", "seed").rows() == grid + [("climber", seed) for seed in range(3)]


@pytest.mark.parametrize(
    ("solvers", "reference", "expected"),
    [
        (["fixed"], "fixed:facings=95,bound=98", (98, "bound", "fixed:facings=95,bound=98")),
        (["fixed", "fixed:facings=95"], None, (105, "best_known", "fixed:facings=95")),
        (["fixed"], "fixed:facings=95", (105, "best_known", "fixed:facings=95")),
        (["fixed:facings=100"], "fixed:bound=100", (100, "optimal", "fixed:bound=100")),
        (["fixed:facings=100,bound=100"], "prover", (100, "optimal", "prover")),
        # The claim of 110 is false, but no run refutes it.
        (["fixed:bound=110"], "fixed:facings=80,bound=98", (98, "bound", "fixed:facings=80,bound=98")),
        # A reference solver that fails, or is refuted, gives way to the usual ones.
        (["fixed"], "rogue", (100, "optimal", "milp")),
        (["fixed:facings=95"], "fixed:bound=110", (100, "optimal", "milp")),
    ],
)
def test_the_reference_is_the_best_that_can_be_trusted(compare, solvers, reference, expected):
    runs = compare(solvers, reference=reference)
    assert runs.select("reference", "reference_kind", "reference_solver").unique().rows() == [expected]


def test_a_claim_that_another_plan_refutes_is_invalid(compare):
    (run,) = compare("fixed:bound=110").to_dicts()
    assert (run["status"], run["gap"], run["reference"]) == ("invalid", None, 100)
    assert "prover found one of 100" in run["message"]


def test_a_reference_of_zero_gives_no_ratio_and_ranks_by_units(compare, shelf):
    runs = compare(["fixed:facings=70|75"], shelf(sales=80))
    assert runs.select("gap", "absolute_gap").rows() == [(None, 10), (None, 5)]
    summary = shelfspace.summarize(runs).select("solver", "without_ratio", "mean_gap")
    assert summary.rows() == [("fixed:facings=75", 1, None), ("fixed:facings=70", 1, None)]


def test_a_problem_without_any_plan_is_nobodys_failure(compare, shelf):
    runs = compare("prover", [shelf(), shelf(min_facings=101)])
    assert runs["status"].to_list() == ["optimal", "infeasible"]
    assert shelfspace.summarize(runs).select("failed", "share_optimal").row(0) == (0, 1.0)


def test_nothing_a_solver_does_ends_the_study(cli, command):
    statuses = {
        **{"raise": "error", "hang": "timeout", "report-and-hang": "feasible", "segfault": "crash"},
        **{"exit": "error", "print": "feasible"},
        **dict.fromkeys(["long", "fractional", "overfull", "deny"], "invalid"),
    }
    grid = f"rogue:does={'|'.join(statuses)}"
    found = cli(*command, "--solver", grid, "--time-limit", 0.2, "--out", "out", "--format", "json").json
    assert {run["solver"].partition("=")[2]: run["status"] for run in found["runs"]} == statuses
    assert [row["mean_gap"] for row in found["summary"]] == [0, 0.5] + [None] * 8


def test_a_hang_ends_without_a_time_limit_too(compare, monkeypatch):
    monkeypatch.setattr("shelfspace.study.settings.DEFAULT_TIME_LIMIT", 0.1)
    assert compare("rogue:does=hang")["status"].to_list() == ["timeout"]


def test_results_depend_neither_on_order_nor_on_jobs(compare, shelf):
    problems = [shelf(200 + size, f"c{size}") for size in range(12)]
    solvers = ["climber", "climber:iterations=2", "fixed", "prover", "fixed:facings=100"]
    one, two = compare(solvers, problems), compare(solvers[::-1], problems[::-1], jobs=2)
    first, second = (
        runs.select(TIMELESS).drop("problem").sort("category", "solver", "seed") for runs in (one, two)
    )
    assert first.equals(second)
    assert shelfspace.summarize(one).select(TIMELESS).equals(shelfspace.summarize(two).select(TIMELESS))


def test_a_budget_reaches_the_solvers_that_have_none_of_their_own(compare):
    def objectives(solvers, **options):
        return compare(solvers, **options)["objective"].to_list()

    outright = objectives(["climber:iterations=1", "climber:iterations=50", "fixed"])
    assert objectives(["climber", "climber:iterations=50", "fixed"], iterations=1) == outright
    assert outright[:3] != outright[3:6]
    assert objectives("climber", seconds=30) == [100] * 3


def test_time_to_reach_a_gap_comes_from_the_reported_plans(compare):
    climbed, close = compare(["climber:iterations=900", "fixed:facings=99"], seeds=1).to_dicts()
    assert climbed["seconds_to_1_percent"] <= climbed["seconds_to_0_1_percent"] < climbed["seconds"]
    assert (close["seconds_to_1_percent"], close["seconds_to_0_1_percent"]) == (close["seconds"], None)


def test_a_study_file_supplies_what_the_flags_do_not(cli, command, tmp_path):
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies" / "s.toml").write_text(
        'products = "../milk.csv"\nshelf_width = 100\nplugins = ["../mine.py"]\nreference = "prover"\n'
        'seeds = 5\nmin_facings = 95\nsolvers = ["climber", {name = "fixed", facings = [80, 90]}]\n'
    )
    rows = list(
        csv.DictReader(
            io.StringIO(
                cli("compare", "studies/s.toml", "--seeds", 2, "--min-facings", 0, "--format", "csv").stdout
            )
        )
    )
    assert [row["solver"] for row in rows] == ["climber", "climber", "fixed:facings=80", "fixed:facings=90"]
    assert [row["gap"] for row in rows[2:]] == ["0.2", "0.1"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('products = "a.csv"\nseed = 3', 'unknown key "seed": did you mean "seeds"'),
        ('products = "a.csv"\nseeds = "3"', "seeds: cannot be '3'"),
        ('products = "a.csv"\nsolvers = [{t0 = 1}]', "solvers number 1: the key name is missing"),
        ("seeds = 3", "the key products is missing"),
        ("seeds 3", "not valid TOML.*line 1"),
        ("format_version = 2", "upgrade shelfspace"),
    ],
)
def test_a_faulty_study_file_is_explained(tmp_path, text, told):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(shelfspace.InputError, match=f"s.toml.*{told}"):
        shelfspace.compare(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"seeds": 0}, "--seeds must be"),
        ({"seed": 1}, 'did you mean "seeds"'),
        ({"time_limit": float("nan")}, "--time-limit must be"),
        ({"iterations": 5, "seconds": 1}, "give one of them"),
        ({"reference": "proover"}, 'did you mean "prover"'),
        ({"problems": "generated-one-shelv"}, 'did you mean "generated-one-shelf"'),
        ({"problems": [3]}, "takes problems"),
    ],
)
def test_bad_settings_are_refused(compare, options, told):
    with pytest.raises(shelfspace.InputError, match=told):
        compare("fixed", **options)


def test_a_plugin_can_supply_the_problems(compare, plugin, shelf):
    class Source:
        @shelfspace.hookimpl
        def shelfspace_problem_sources(self):
            return [shelfspace.ProblemSource("dairy", lambda: [shelf(150), shelf(300)])]

    assert compare("fixed", "dairy", plugins=[plugin, Source()])["gap"].to_list() == [0.2, 0.05]


def test_a_terminal_gets_a_progress_bar(command, tmp_path):
    screen, terminal = os.openpty()
    arguments = [sys.executable, "-m", "shelfspace", *command, "--solver", "climber"]
    environment = os.environ | {"TERM": "xterm"}
    done = subprocess.run(arguments, cwd=tmp_path, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.close(terminal)
    assert b"Comparing" in os.read(screen, 1 << 16)
    assert b"Comparing" not in done.stdout
    os.close(screen)
