"""What a notebook shows, through the method that Jupyter calls."""

from pathlib import Path
from xml.etree import ElementTree

import shelfspace

NASTY = "<script>alert(1)</script> & co"
PRODUCTS = {
    "product": [NASTY, *map(str, range(24))],
    "category": [NASTY] * 25,
    **{name: [2] * 25 for name in ("width", "mean_daily_sales", "std_daily_sales", "days_to_delivery")},
}


def parsed(thing):
    page = ElementTree.fromstring(f"<div>{thing._repr_html_()}</div>")
    assert not page.findall(".//{*}script")
    return page


def test_a_problem_shows_its_first_products_and_its_shelves():
    page = parsed(shelfspace.read_problem(PRODUCTS, shelf_width=120.5, substitution=0.5))
    products, shelves = page.findall("table")
    assert [cell.text for cell in products[1]][:3] == [NASTY, "2", "2"]
    assert products[-1][0].text == "… and 5 more"
    assert shelves[1][1].text == "120.5"
    assert "coupled" in "".join(page.find("p").itertext())


def test_a_result_shows_its_planogram_or_why_it_has_none():
    result = shelfspace.solve(shelfspace.read_problem(PRODUCTS, shelf_width=120), "proportional")
    drawn = {node.get("data-product") for node in parsed(result).find(".//{*}svg").iter()}
    assert drawn >= {*PRODUCTS["product"]}
    failed = shelfspace.solve(shelfspace.read_problem(PRODUCTS, shelf_width=9, min_facings=1), "proportional")
    assert failed.message in "".join(parsed(failed).itertext())


def test_a_back_test_shows_its_summary_and_plot():
    files = Path(__file__).parent / "release" / "files"
    given = {"shelf_width": 90, "history_days": 14, "horizon_days": 7, "jobs": 1, "store": "North"}
    test = shelfspace.backtest(files / "products.csv", sales=files / "sales.csv", solvers=["greedy"], **given)
    page = parsed(test)
    assert "greedy" in [cell.text for cell in page.iter("td")]
    assert page.find(".//img").get("src").startswith("data:image/svg+xml")
