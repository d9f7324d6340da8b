"""The present plan: from any file that `solve` saves, or from a planner's own table."""

from pathlib import Path

import polars as pl
import pytest

import shelfspace

ENDINGS = ["csv", "json", "html", "svg", "xlsx", "parquet"]


def chain(**options):
    return shelfspace.read_problems("released/products.csv", shelves="released/shelves.csv", **options)


def plans(problems):
    return [(problem.present.facings.tolist(), problem.present.shelves.tolist()) for problem in problems]


def sauces_with(present, **options):
    return shelfspace.read_problem("sauces.csv", shelves="shelves.csv", present=present, **options)


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_plan_of_the_release_is_read(ending, caplog):
    assert plans(chain(present=f"released/plan.{ending}")) == [([3, 3, 0], [1, 0, -1]), ([2, 4], [0, 1])]
    assert caplog.text == ""


@pytest.mark.parametrize("ending", [*ENDINGS, "tsv"])
def test_todays_output_is_the_next_input(ending):
    results = shelfspace.solve_all(chain(present="released/plan.csv"), "proportional")
    results.write(f"plan.{ending}")
    expected = [(result.facings.tolist(), result.shelves.tolist()) for result in results]
    assert plans(chain(present=f"plan.{ending}")) == expected
    assert plans(chain(present=f"plan.{ending}", store="Söder")) == expected[1:]

    result = shelfspace.solve(sauces_with("present.csv"), "greedy")
    result.write(f"one.{ending}")
    assert plans([sauces_with(f"one.{ending}")]) == [(result.facings.tolist(), result.shelves.tolist())]


def test_what_it_lacks_has_no_facing_and_what_only_it_has_is_delisted():
    problem = sauces_with("present.csv")
    assert plans([problem]) == [([1, 3, 1, 3, 2, 0], [1, 1, 0, 0, 0, -1])]
    assert problem._details.delisted == (("brown sauce", 2, "high"),)


def test_it_takes_the_place_of_the_columns():
    present = {"product": ["mayo"], "facings": [2]}
    problem = shelfspace.read_problem("sauces-at-optimum.csv", shelves="shelves.csv", present=present)
    assert (problem.present.facings.tolist(), problem.present.shelves) == ([0, 0, 2, 0, 0, 0], None)


def test_a_plan_without_stores_holds_in_every_store():
    problems = chain(present={"sku": [7, 8], "Facings": [2, 1], "shelf": [1, 1]})
    assert plans(problems) == [([2, 0, 0], [0, -1, -1]), ([2, 0], [0, -1])]
    assert [problem._details.delisted for problem in problems] == [(("8", 1, "01"),)] * 2


def test_another_categorys_products_are_not_delisted():
    products = pl.read_csv("sauces.csv").rename({"brand": "category"})
    shelves = {"category": ["Redtop", "Own", "Harbour"], "shelf": ["low", "high", "top"], "width": 40}
    problems = shelfspace.read_problems(products, shelves=shelves, present="present.csv")
    assert [len(problem._details.delisted) for problem in problems] == [0, 1, 0]
    picked = shelfspace.read_problem(products, shelves=shelves, present="present.csv", category="Redtop")
    assert picked._details.delisted == ()


def test_a_problem_that_had_no_plan_starts_empty_with_a_warning(caplog):
    shelfspace.solve_all(chain(min_facings=2), "greedy").write("plan.csv")
    north, south = chain(present="plan.csv")
    assert (north.present.facings.sum(), south.present.facings.min() >= 2) == (0, True)
    assert "plan.csv has no plan for North / Tea / coffee" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("product,shelf\nmayo,low\n", "no column facings"),
        ("product,facings\nmayo,\nsoy,1\n", "row 2, facings: the value is missing"),
        ("product,facings\nmayo,1.5\n", 'row 2, facings: "1.5" is not a whole number'),
        ("product,shelf,facings\nmayo,low,1\nmayo,high,1\n", "row 3, product.*duplicate of row 2"),
        ("product,facings\n1001,1\n", 'names no product of sauces.csv: it has "1001"'),
        ("store,product,facings\nA,mayo,1\nB,soy,1\n", "several plans, by store"),
        ("action,product,current_facings,facings\nadd,soy,0,1\n", "a list of changes, not a plan"),
        ('{"format_version": 1, "results": [{"store": nu', "damaged or cut short"),
        ('{"format_version": 2, "results": []}', "a later shelfspace"),
        ('{"solvers": []}', "not a plan"),
        ('<!doctype html><svg><g data-product="soy" data-facings="1"/></svg>', "cut short"),
        ("<svg></svg>", "holds no plan"),
    ],
)
def test_a_doubtful_plan_is_refused(text, message):
    Path("now.txt").write_text(text)
    with pytest.raises(shelfspace.InputError, match=f"now.txt.*{message}"):
        sauces_with("now.txt")


@pytest.mark.parametrize("options", [{"max_changes": 0}, {"change_cost": 1}, {}])
def test_what_needs_a_present_plan_says_so(sauces, options):
    sauces(locked={"soy": "no" if options else "yes"})
    with pytest.raises(shelfspace.InputError, match="needs the present plan: give --present"):
        sauces_with(None, **options)
