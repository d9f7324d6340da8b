import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import shelfspace
from shelfspace.reading.report import FORMATS

CASES = Path(__file__).parents[1] / "tables" / "cases"


@pytest.mark.parametrize(
    ("name", "kind", "shape", "rows"),
    [
        ("spelling-soups.csv", "products", None, 2),
        ("spelling-soups-shelves.csv", "shelves", None, 2),
        ("json-as-input.json", "products", None, 2),
        ("legacy-workbook.xls", "products", None, 3),
        ("width-not-suggested.csv", "products", None, 3),
        ("quantity-ignored.csv", "sales", "long", 6),
        ("headerless-lost-rows.csv", "sales", "till lines", 12),
        ("wide-hourly.csv", "sales", "products across", 9),
        ("year-over-month.xlsx", "sales", "dates across", 2),
        ("year-and-month-columns.csv", "sales", "long", 8),
    ],
)
def test_the_kind_and_shape_are_found(name, kind, shape, rows):
    [table] = shelfspace.inspect(CASES / name)
    assert (table.kind, table.shape, table.rows_read, table.faults) == (kind, shape, rows, ())


def test_the_columns_rows_and_dates_are_told_and_nothing_is_logged(caplog):
    [table] = shelfspace.inspect(CASES / "blank-product-line.csv")
    assert [(one.header, one.read_as) for one in table.columns][2:] == [("units", "units"), ("note", None)]
    assert table.columns[1].values == ("Scone", "Tea")
    assert [(one.reason, one.rows) for one in table.set_aside] == [("without a product", (4, 8))]
    assert (table.first_date, table.last_date, table.products) == (date(2025, 3, 3), date(2025, 3, 5), 2)
    assert not caplog.text
    shelfspace.estimate(CASES / "blank-product-line.csv")
    assert "without a product" in caplog.text


def test_the_flag_beside_a_column_changes_the_guess():
    path = CASES / "order-id-as-product.csv"
    assert shelfspace.inspect(path)[0].columns[5].flags == ('--column product="Lineitem name"',)
    assert shelfspace.inspect(path, columns={"product": "Lineitem name"})[0].columns[5].read_as == "product"


def test_a_refused_table_still_shows_its_columns_and_points_at_its_rows():
    [table] = shelfspace.inspect({"product": ["a", "b"], "width": ["3", "wide"]})
    assert [one.read_as for one in table.columns] == ["product", "width"]
    assert (table.rows_read, [fault.row for fault in table.faults]) == (None, [2])


def test_files_are_read_in_each_others_light():
    goods = {"store": "Mill", "SKU": ["a"], "width": 1, "days_to_delivery": 2}
    sold = {"date": ["2025-03-03", "2025-03-04"], "store": "MILL", "product": ["a", "z"], "units": 1}
    assert shelfspace.inspect(goods)[0].needs[0].flags == ("--sales", "FILE")
    sales, products = shelfspace.inspect(sold, goods)
    assert not products.needs
    assert all(text in " ".join(sales.notices) for text in ('"MILL" as "Mill"', "1 of its 2 products"))


def test_each_sheet_of_a_workbook_is_a_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title, rows in {
        "A": [["id", "total width"], [1, 90]],
        "B": [["SKU", "width"], [1, 9]],
        "C": [],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    tables = shelfspace.inspect(tmp_path / "book.xlsx")
    assert [(one.sheet, one.kind) for one in tables] == [("Sheet", None), ("A", "shelves"), ("B", "products")]
    assert not any(one.faults for one in tables)


def test_a_table_of_no_known_kind_asks_for_it():
    cells = {"Tavara": ["a", "b"], "Koko": [3, 4]}
    assert shelfspace.inspect(cells)[0].faults[0].flags == ("--kind", "KIND")
    assert shelfspace.inspect(cells, kind="products")[0].faults[0].flags == ("--column", "product=Tavara")


def test_a_flag_that_no_file_has_is_an_error():
    with pytest.raises(shelfspace.InputError, match="matches nothing"):
        shelfspace.inspect(CASES / "spelling-soups.csv", columns={"height": "Hoehe"})


def test_the_formats_keep_text_harmless_and_a_wide_table_short():
    days = {"date": ["2025-03-03", "2025-03-04"]}
    tables = shelfspace.inspect(days | {f"=p{n}\x1b[0m": [7, n] for n in range(50)})
    assert "46 more columns of units" in FORMATS["table"](tables)
    assert "\x1b" not in FORMATS["table"](tables)
    assert ",'=p1" in FORMATS["csv"](tables)
    [document] = json.loads(FORMATS["json"](tables))["tables"]
    assert (len(document["columns"]), document["first_date"]) == (51, "2025-03-03")


def test_the_command_shows_every_file_and_fails_if_one_is_refused(cli):
    done = cli("inspect", CASES / "long-read-as-wide.csv", CASES / "spelling-soups.csv", code=2)
    assert "spelling-soups.csv: products" in done.stdout
    assert done.stderr.endswith("--column product=Goods --column units=Shifted\n")


@pytest.mark.parametrize("size", ["small", "medium", "large"])
def test_the_published_shelf_sets_are_told_apart(shared_data, size):
    tables = shelfspace.inspect(*sorted((shared_data / "aalto" / size).glob("*.csv")))
    assert [table.kind for table in tables] == ["products"] * 3 + ["shelves"] * 2
    assert not any(table.faults or table.needs for table in tables)
