import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import polars as pl
import pytest

import shelfspace

RELEASE = Path(__file__).parents[1] / "release"


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    """The release's plugin writes a log where it runs."""
    monkeypatch.chdir(tmp_path)


def change(folder, *statements):
    with closing(sqlite3.connect(folder / "runs.sqlite")) as db, db:
        for statement in statements:
            db.execute(statement)


def test_stored_runs_are_the_frame_of_compare_with_no_plugin_left(compare, shelf, plugin, tmp_path):
    solvers = ["climber", "fixed:bound=110,facings=80", "rogue", "fixed"]
    runs = compare(solvers, [shelf(300, "tea"), shelf(), shelf(250)], iterations=7, out=tmp_path / "a")
    plugin.unlink()
    assert set(runs["status"]) == {"feasible", "invalid", "error"}
    assert shelfspace.read_runs(tmp_path / "a").equals(runs)


def test_the_command_prints_what_compare_did_and_redraws_the_page(cli, command, tmp_path):
    first = cli(*command, "--solver", "climber", "--solver", "fixed", "--out", "a", "--format", "json")
    for name in ("milk.csv", "mine.py", "a/report.html"):
        (tmp_path / name).unlink()
    assert cli("report", "a", "--format", "json").json == first.json
    assert "climber" in (tmp_path / "a" / "report.html").read_text()


def test_folders_merge_by_problem_and_share_their_references(compare, shelf, tmp_path, caplog):
    compare("fixed", [shelf(200), shelf(300)], out=tmp_path / "a")
    compare("fixed:facings=80", [shelf(300), shelf(200)], reference=None, out=tmp_path / "b")
    runs = shelfspace.read_runs(tmp_path / "a", tmp_path / "b", tmp_path / "a")
    assert runs["problem", "gap"].rows() == [(0, 0.1), (0, 0.2), (1, 0.05), (1, 0.1)]
    assert caplog.text == ""
    change(tmp_path / "b", "UPDATE runs SET cpu = 'Abacus'")
    shelfspace.read_runs(tmp_path / "a", tmp_path / "b")
    assert "different CPUs" in caplog.text
    assert "Abacus" in caplog.text


def test_an_id_follows_the_data_and_not_the_last_bit(compare, shelf):
    problems = [shelf(), shelf(200 + 1e-13), shelf(200.001), shelf(demand="poisson"), shelf(category="tea")]
    same, *others = compare("fixed", problems)["problem_id"]
    assert same == others[0] == "29816d12f6482b28"  # Stored folders and shipped optima rely on it.
    assert len(set(others)) == 4


def test_a_narrower_study_costs_no_run_and_an_edit_retires_the_stale_ones(compare, plugin, tmp_path):
    full = compare(["fixed", "climber"], out=tmp_path)
    compare("climber", seeds=1, out=tmp_path)
    assert shelfspace.read_runs(tmp_path).equals(full)
    plugin.write_text(plugin.read_text().replace("run.rng.integers(101)", "7"))
    compare("climber", seeds=2, out=tmp_path)
    assert shelfspace.read_runs(tmp_path).filter(solver="climber")["objective"].to_list() == [193, 193]


def test_budgets_and_limits_that_mattered_keep_runs_apart(compare, tmp_path):
    compare(["fixed", "climber"], iterations=2, time_limit=50, seeds=1, out=tmp_path)
    compare(["fixed", "climber"], iterations=9, seeds=1, out=tmp_path)
    assert sorted(shelfspace.read_runs(tmp_path)["solver"]) == [
        "climber:iterations=2",
        "climber:iterations=9",
        "fixed",
    ]
    change(tmp_path, "UPDATE runs SET seconds = time_limit")
    assert {"fixed (50 s)", "fixed (60 s)"} < set(shelfspace.read_runs(tmp_path)["solver"])


def test_a_filter_changes_no_gap_and_leaves_the_folder_alone(compare, shelf, tmp_path):
    problems = [shelf(200, "tea"), shelf(300, "rice")]
    runs = compare(["prover", "fixed:facings=80|90"], problems, reference=None, out=tmp_path)
    page = (tmp_path / "report.html").read_text()
    found = json.loads(shelfspace.report(tmp_path, solvers="fixed", categories="rice", format="json"))
    assert found["runs"] == runs.filter(pl.col("solver") != "prover", category="rice").to_dicts()
    assert (tmp_path / "report.html").read_text() == page
    with pytest.raises(shelfspace.InputError, match='did you mean "rice"'):
        shelfspace.report(tmp_path, categories="rise")


def test_solvers_that_ran_on_different_problems_are_reported_as_such(compare, shelf, tmp_path):
    compare("fixed", [shelf(200, "tea"), shelf(300, "rice")], out=tmp_path / "a")
    compare("climber", shelf(200, "tea"), out=tmp_path / "b")
    text = shelfspace.report(tmp_path / "a", tmp_path / "b", out=tmp_path / "both", format="markdown")
    assert "climber did not run on all 2 problems" in text
    assert "not run" in (tmp_path / "both" / "report.html").read_text()


def test_a_folder_of_the_first_release_opens_whole_and_is_not_changed(tmp_path):
    folder = shutil.copytree(RELEASE / "files" / "study", tmp_path / "study")
    before = (folder / "runs.sqlite").read_bytes()
    runs = shelfspace.read_runs(folder).sort("solver", "seed")
    then = json.loads((RELEASE / "records" / "study.json").read_text())
    assert runs.select(list(then[0])).to_dicts() == then
    assert "Temperature" in shelfspace.report(folder) + (folder / "report.html").read_text()
    assert (folder / "runs.sqlite").read_bytes() == before


def test_runs_of_the_first_release_join_later_runs_of_their_problem(tmp_path):
    folder = shutil.copytree(RELEASE / "files", tmp_path / "files")
    new = shelfspace.compare(folder / "study.toml", ["greedy", "proportional"])
    runs = shelfspace.read_runs(folder / "study")
    assert runs.height == 6
    assert set(runs["problem_id"]) == set(new["problem_id"])


@pytest.mark.parametrize("at_once", [True, False])
def test_unnamed_problems_of_the_first_release_are_told_apart(compare, shelf, tmp_path, caplog, at_once):
    for problems in [[shelf(200), shelf(300)]] if at_once else [shelf(200), shelf(300)]:
        compare(["fixed", "fixed:facings=80"], problems, out=tmp_path)
    change(tmp_path, "DROP TABLE uses", "DROP TABLE problems", "DROP TABLE coverage")
    assert shelfspace.read_runs(tmp_path)["problem", "gap"].rows() == [
        (0, 0.1),
        (0, 0.2),
        (1, 0.05),
        (1, 0.1),
    ]
    assert "by their order alone" in caplog.text


@pytest.mark.parametrize(
    ("harm", "told"),
    [
        ("PRAGMA user_version = 99", "upgrade shelfspace"),
        ("UPDATE runs SET libraries = '[['", "is damaged"),
        ("DROP TABLE runs", "no store of runs"),
        ("DELETE FROM runs", "no run has been stored"),
    ],
)
def test_a_store_that_cannot_be_reported_is_refused(compare, tmp_path, harm, told):
    with pytest.raises(shelfspace.InputError, match=r"has no runs\.sqlite"):
        shelfspace.read_runs(tmp_path)
    compare("fixed", out=tmp_path)
    change(tmp_path, harm)
    with pytest.raises(shelfspace.InputError, match=told):
        shelfspace.read_runs(tmp_path)
