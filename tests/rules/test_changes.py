"""What a revised plan says of the present one, and of the work."""

import json
import re
from pathlib import Path

import polars as pl
import pytest

import shelfspace
from shelfspace.plans.misfit import present_fault

REVISE = "solve sauces.csv --shelves shelves.csv --present present.csv"


def test_the_present_plan_is_scored_and_what_is_delisted_is_no_change(run):
    [result] = json.loads(run(f"{REVISE} --max-changes 2 --format json"))["results"]
    current = result["current"]
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(7.807392))
    assert (current["objective"], len(current["changes"])) == (pytest.approx(11.414752), 2)
    assert [(gone["product"], gone["action"]) for gone in current["delisted"]] == [("brown sauce", "remove")]
    assert result["present_fault"] is None


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_the_list_is_in_the_order_of_the_work(run, ending):
    Path("present.csv").write_text(
        "product,shelf,facings\nketchup,low,3\nmustard,high,2\nmayo,low,2\nrelish,low,1\nsoy,low,2\ngone,low,1\n"
    )
    run(f"{REVISE} --changes work.{ending}")
    steps = (
        pl.read_csv("work.csv")
        if ending == "csv"
        else pl.DataFrame(json.loads(Path("work.json").read_text())["changes"])
    )
    assert steps["step", "action", "product", "current_facings", "facings", "delisted"].rows() == [
        (1, "remove", "gone", 1, 0, True),
        (2, "remove", "relish", 1, 0, False),
        (3, "shrink", "mustard", 2, 1, False),
        (4, "move", "mayo", 2, 2, False),
        (5, "grow", "ketchup", 3, 4, False),
        (6, "add", "chilli", 0, 4, False),
    ]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve sauces.csv --shelves shelves.csv --changes c.csv", "needs the present plan"),
        (f"{REVISE} --changes present.csv", "present.csv"),
        (f"{REVISE} --changes c.csv -o c.csv", "-o writes this file too"),
    ],
)
def test_a_list_that_cannot_be_written_is_refused_before_the_run(run, command, message):
    before = Path("present.csv").read_text()
    with pytest.raises(shelfspace.InputError, match=message):
        run(command)
    assert (Path("present.csv").read_text(), Path("c.csv").exists()) == (before, False)


def test_an_optimal_present_plan_is_kept(run):
    printed = run("solve sauces-on-twins.csv --shelves shelves-twins.csv")
    assert "Objective: 2.66535" in printed
    assert printed.endswith("Saving: 0 a day (0.0%), from no change\n")


def test_a_plan_that_no_longer_fits_is_called_that_first(run):
    lines = run("solve sauces-at-optimum.csv --shelves shelves-narrower.csv").splitlines()
    assert lines[1] == "The present plan no longer fits: it is too wide by 6 on low and 6 on high."
    assert not [line for line in lines if line.startswith("Saving")]


@pytest.mark.parametrize(
    ("present", "options", "fault"),
    [
        ({"product": ["ketchup", "mayo"], "facings": 4}, {}, None),
        ({"product": ["ketchup", "mayo", "relish"], "facings": 4}, {}, "too wide by 8 for all the shelves"),
        ({"product": ["ketchup", "mayo", "relish"], "facings": [3, 3, 4]}, {}, "cannot be divided among"),
        (
            {"product": ["soy"], "facings": 1, "shelf": "high"},
            {},
            "1 facing on high, but there it is too tall",
        ),
        ({"product": ["soy"], "facings": 5}, {}, "soy has 5 facings, but max_facings allows 4"),
        ({"product": ["soy"], "facings": 1}, {"min_facings": 1}, "0 facings, but --min-facings 1 needs 1"),
        ("present.csv", {"constraints": "share:value=Own,least=0.5"}, "does not keep share:value=Own"),
    ],
)
def test_what_is_wrong_with_the_present_plan_is_named(present, options, fault):
    found = present_fault(
        shelfspace.read_problem("sauces.csv", shelves="shelves.csv", present=present, **options)
    )
    assert found is None if fault is None else fault in found


def test_the_page_marks_the_changes_and_plots_what_each_number_saves(run, open_page):
    run(f"{REVISE} --max-changes 3 -o plan.html --changes work.csv")
    page = open_page(Path("plan.html").resolve())
    work = pl.read_csv("work.csv").filter(pl.col("facings") > 0)
    marked = page.eval_on_selector_all(
        ".change", "tags => tags.map(tag => [tag.parentNode.dataset.product, tag.dataset.action])"
    )
    assert sorted(map(tuple, marked)) == sorted(work["product", "action"].rows())
    dots = re.findall(r'data-changes="(\d+)" data-saving="(.*?)"', page.content())
    savings = {int(changes): 11.414752 - float(saving) for changes, saving in dots}
    assert list(savings) == [0, 1, 2, 3, 4, 5]
    assert [savings[k] for k in (0, 2, 3, 5)] == pytest.approx(
        [11.414752, 7.807392, 6.100522, 4.346321], abs=2e-6
    )


def test_a_chain_says_which_present_plans_no_longer_fit(run, caplog):
    pl.DataFrame({"store": range(30), "width": [90] * 29 + [60]}).write_csv("stores.csv")
    run("solve sauces.csv --shelves stores.csv --present present.csv --jobs 1")
    assert [line for line in caplog.messages if "no longer" in line] == [
        "29: The present plan no longer fits: it is too wide by 8."
    ]
