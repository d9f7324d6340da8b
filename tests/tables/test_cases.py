"""Made-up files, one for each way in which real exports were once misread. The values are worked by hand."""

from pathlib import Path

import pytest

import shelfspace

CASES = Path(__file__).with_name("cases")
BAKERY = {"Scone": (3, 1), "Tea": (6, 1)}
CHEMIST = {"Plasters": (3, 1), "Lozenges": (6, 1)}
VENDING = {"Crisps": (3, 1), "Water": (6, 1)}
PULSES = {"Rice": (2, 0), "Lentils": (5, 0)}


@pytest.mark.parametrize(
    ("name", "expected", "notice"),
    [
        ("spelling-sales.csv", {"Harbour/Scone": (3, 1)}, '"HARBOUR" as "Harbour"'),
        ("headerless-lost-rows.csv", {"Bun": (1, 0), "Scone": (2, 1), "Tea": (1, 1)}, "no header row"),
        ("hint-wrong-units-coil.csv", VENDING, '"VendQty" as units'),
        ("quantity-ignored.csv", BAKERY, '"Order Qty" as units'),
        ("order-id-as-product.csv", {"CAN-1": (4, 2), "SOA-1": (2, 1)}, "like an order number"),
        ("table-prefixed-brackets.csv", BAKERY, '"Till[Quantity]" as units'),
        ("table-prefixed-dots.csv", {"Harbour/Scone": (3, 1), "Mill/Scone": (6, 1)}, ""),
        ("wide-calendar-columns.csv", CHEMIST, '"Weekday No"'),
        ("wide-promo-columns.csv", {"QTY_A1": (3, 1), "QTY_A2": (6, 1)}, '"PROMO_A2"'),
        ("variation-merged.csv", {"OIL-250": (3, 1), "OIL-1000": (6, 1)}, '"Olive oil" has several'),
        ("blank-product-line.csv", BAKERY, "2 rows without a product (rows 4, 8)"),
        ("wide-hourly.csv", CHEMIST, "added up"),
        ("year-over-month.csv", PULSES, ""),
        ("year-over-month.xlsx", PULSES, ""),
        ("year-and-month-columns.csv", PULSES, ""),
    ],
)
def test_sales_that_need_no_flag(estimated, caplog, name, expected, notice):
    assert estimated(CASES / name) == expected
    assert notice in caplog.text
    assert "copies" not in caplog.text


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hint-wrong-units-price.csv", VENDING),
        ("long-read-as-wide.csv", {"Bagel": (2.25, 2.872), "Rye loaf": (3, 2.582)}),
    ],
)
def test_sales_whose_refusal_leads_to_the_right_values(estimated, following, name, expected):
    assert following(estimated, CASES / name) == expected


@pytest.mark.parametrize("product", ["Scone", "Bun"])
def test_a_sale_is_no_header_even_if_the_flags_name_its_cells(estimated, refusal, product):
    columns = {"date": "2025-03-03", "product": product, "units": ""}
    assert "no header row" in refusal(estimated, CASES / "headerless-lost-rows.csv", columns=columns)


def planned(name, **options):
    result = shelfspace.solve(shelfspace.read_problem(CASES / name, **options))
    return result.facings.tolist(), round(result.objective, 6)


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("spelling-category.csv", '"SPREADS" as "Spreads"'),
        ("spelling-store.csv", '"harbour" as "Harbour"'),
        ("duplicate-unused-header.csv", '"Description" in column 8'),
        ("legacy-workbook.xls", ""),
        ("legacy-workbook.ods", ""),
    ],
)
def test_products_that_give_the_jam_plan(caplog, name, notice):
    assert planned(name, shelf_width=100) == ([5, 2, 3], 4.234792)
    assert notice in caplog.text


def test_a_header_with_the_word_width_is_suggested_with_its_unit(following):
    assert following(planned, "width-not-suggested.csv", shelf_width=40) == ([5, 2, 3], 4.234792)


def test_a_shelf_under_another_spelling_is_used():
    assert planned("spelling-soups.csv", shelves=CASES / "spelling-soups-shelves.csv") == ([6, 4], 1.481736)


def test_a_policy_finds_its_category_under_another_spelling(caplog):
    problem = shelfspace.read_problem(CASES / "spelling-soups.csv", shelf_width=100)
    assert shelfspace.solve(problem, policy=CASES / "spelling-policy.toml").solver == "proportional"
    assert '"SOUPS" as "Soups"' in caplog.text


def test_the_json_of_an_estimate_is_a_product_table():
    assert planned("json-as-input.json", shelf_width=100, width=10, days_to_delivery=2) == ([2, 8], 4.000978)
