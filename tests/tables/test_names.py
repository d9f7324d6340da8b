import pytest

import shelfspace
from shelfspace.tables import name_key

GOODS = {"product": ["a", "b"], "width": 10, "mean_daily_sales": 2, "days_to_delivery": 2}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Spreads", "SPREADS"),
        ("Soft drinks", "soft  drinks"),
        ("Store 1", "STORE1"),
        ("High St.", "high st"),
        ("Store 12", "Ｓｔｏｒｅ\u3000１２"),
        ("カレー", "ｶﾚｰ"),
        ("Straße", "STRASSE"),
        ("Супы", "СУПЫ"),
        ("Σούπες", "ΣΟΥΠΕΣ"),
        ("İçecek", "içecek"),
        ("Kadıköy", "KADIKÖY"),
    ],
)
def test_spellings_of_one_name(one, other):
    assert name_key(one) == name_key(other)


@pytest.mark.parametrize(("one", "other"), [("1.1", "11"), ("1 1", "11"), ("Pâte", "Pâté"), ("A-1", "A1")])
def test_different_names(one, other):
    assert name_key(one) != name_key(other)


def test_products_are_never_merged(products):
    assert products({"product": ["ab", "AB", "a b", "ab."], "width": 1})["product"] == [
        "ab",
        "AB",
        "a b",
        "ab.",
    ]


def test_sales_of_products_that_look_alike_are_kept_apart_with_a_notice(sales, caplog):
    assert [row[1] for row in sales({"date": "2025-03-03", "product": ["Tea", "TEA"], "units": 1})] == [
        "Tea",
        "TEA",
    ]
    assert '"TEA" and "Tea" are kept apart' in caplog.text


def test_every_table_and_flag_takes_the_spelling_of_the_products(caplog):
    problem = shelfspace.read_problem(
        GOODS | {"store": "Mill", "category": "Soups", "mean_daily_sales": None},
        shelves={"store": "MILL", "category": "soups.", "shelf": ["Top"], "width": 50},
        sales={
            "date": ["2025-03-03", "2025-03-04"] * 2,
            "store": "mill",
            "product": list("aabb"),
            "units": 4,
        },
        present={"store": "Mill.", "product": ["a"], "shelf": "TOP", "facings": 2},
        store="ｍｉｌｌ",
        demand="normal",
    )
    assert (problem.store, problem.category, problem.demand.mean.tolist()) == ("Mill", "Soups", [4, 4])
    assert (problem.present.facings.tolist(), problem.present.shelves[0]) == ([2, 0], 0)
    assert all(f'"{name}" as' in caplog.text for name in ("MILL", "soups.", "mill", "Mill.", "TOP"))


def test_a_current_shelf_is_found_under_another_spelling(layout):
    found = layout(GOODS | {"current_shelf": ["top", "LOW"]}, {"shelf": ["Top", "Low"], "width": 50})
    assert found.products["current_shelf"].to_list() == ["Top", "Low"]


def test_two_spellings_of_a_shelf_or_of_a_store_make_duplicates(layout, refusal):
    assert "duplicate of row 1" in refusal(layout, GOODS, {"shelf": ["Top", "top"], "width": 50})
    assert "duplicate of row 1" in refusal(layout, GOODS | {"product": "a", "store": ["Mill", "MILL"]})


def test_a_shelf_that_matches_nothing_is_reported(layout, caplog):
    layout(GOODS | {"category": "Soups"}, {"category": ["Soups", "Suops"], "width": 50})
    assert 'left out 1 row for a category without products, "Suops" (row 2)' in caplog.text


def test_of_two_spellings_in_a_policy_the_problems_own_counts():
    choices = [{"category": "Soups", "solver": "proportional"}, {"category": "SOUPS", "solver": "exact"}]
    policy = shelfspace.Policy(format_version=1, choices=choices)
    problem = shelfspace.read_problem(GOODS | {"category": "Soups"}, shelf_width=50)
    assert shelfspace.solve(problem, policy=policy).solver == "proportional"


def test_sales_go_by_the_column_that_the_products_know():
    sold = {"date": ["2025-03-03", "2025-03-04"], "SKU": "x9", "Description": "a", "units": 4}
    problem = shelfspace.read_problem(GOODS, shelf_width=50, sales=sold, demand="normal")
    assert problem.demand.mean.tolist() == [4, 2]
