from pathlib import Path

import polars as pl
import pytest
import xlsxwriter

import shelfspace
from shelfspace import web
from shelfspace.web.questions import questions
from shelfspace.web.uploads import plain_name

PLAIN = "product,width,mean_daily_sales,std_daily_sales,days_to_delivery\na,10,3,1,1\nb,5,2,1,1\n"
SHELF = [["", "40", "", ""]]


def asked(planner):
    tables = planner.state.survey.tables
    return [
        it
        for table in tables
        for it in questions(table.inspection.faults + table.inspection.needs, table.inspection.name)
    ]


def test_the_example_is_the_aisle_of_the_docs(examples):
    shipped = {path.name: path.read_text() for path in Path(web.__file__).with_name("example").iterdir()}
    assert shipped == {name: (examples / name).read_text() for name in ("aisle.csv", "aisle_shelves.csv")}


def test_a_column_picked_for_the_sales_is_not_taken_to_be_daily(planner, awkward):
    planner = planner(shelf_width="600", days_to_delivery=7.0)
    planner.drop("range.csv", awkward())
    assert [(it.column, it.likeliest) for it in asked(planner)] == [
        ("width", None),
        ("mean_daily_sales", "Absatz"),
    ]
    planner.act("column", kind="products", name="width", header="Front (mm)")
    planner.act("column", kind="products", name="mean_daily_sales", header="Absatz")
    assert [(it.text, it.settings) for it in asked(planner)] == [
        ('What period does "Absatz" cover?', ["sales_period"])
    ]
    planner.act("set", name="sales_period", value="week")
    planner.act("drop", product="0042")
    assert {it.product: it.lost_sales for it in planner.state.view.items}["0042"] == pytest.approx(
        2, abs=0.01
    )

    planner.drop("other.csv", PLAIN)
    assert planner.state.history.edits == ()
    assert not {"sales_period"} & planner.state.setup.options.keys()
    assert planner.state.survey.used == {"products": ("other.csv", None)}
    assert planner.state.view.has_plan


def test_edits_outlast_a_new_version_of_the_file(planner):
    planner = planner(shelf_width="40")
    planner.drop("p.csv", PLAIN)
    planner.act("drop", product="a")
    planner.drop("P.csv", PLAIN + "c,5,9,1,1\n")
    assert [(it.id, bool(it.facings)) for it in planner.state.view.products] == [
        ("a", False),
        ("b", True),
        ("c", True),
    ]


def test_edits_of_a_shelf_that_is_gone_are_taken_back_and_can_be_had_again(planner):
    planner = planner(shelf_width="40")
    planner.drop("p.csv", PLAIN)
    planner.act("width", shelf="1", value="50")
    planner.act("shelves", rows=[["top", "30", "", ""]])
    assert (planner.state.history.edits, planner.state.view.shelves[0].width) == ((), 30)
    planner.act("shelves", rows=SHELF)
    planner.act("undo")
    assert planner.state.view.shelves[0].width == 50


def test_a_wrong_column_is_swapped_or_left_out(planner):
    planner = planner(shelf_width="40")
    planner.drop("p.csv", "product,width,case width,mean_daily_sales,days,max_facings\na,40,10,30,1,2\n")
    planner.act("column", kind="products", name="width", header="case width")
    assert planner.product("a").facings == 2
    planner.act("column", kind="products", name="", header="max_facings", was="max_facings")
    assert planner.product("a").facings == 4
    planner.act("forget")
    assert planner.product("a").facings == 1


def test_each_sheet_of_a_workbook_finds_its_kind(planner, examples, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "store.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Ask about the end cap")
        for sheet in ("sauces_shelves", "sauces", "sauces_present"):
            pl.read_csv(examples / f"{sheet}.csv").write_excel(book, sheet)
    planner = planner()
    planner.drop("store.xlsx", (tmp_path / "store.xlsx").read_bytes())
    kinds = {table.sheet: table.kind for table in planner.state.survey.tables}
    assert kinds == {
        "sauces": "products",
        "sauces_shelves": "shelves",
        "sauces_present": "present",
        "Notes": None,
    }
    assert planner.objective == pytest.approx(4.346321, abs=1e-6)
    planner.act("use", file="store.xlsx", sheet="sauces_present", value="")
    assert not planner.state.view.has_present


def test_a_first_upload_takes_the_place_of_the_whole_example(planner):
    planner = planner()
    planner.act("example")
    planner.drop("p.csv", PLAIN)
    assert (list(planner.state.setup.files), planner.state.survey.keys) == (["p.csv"], ())
    assert [path.name for path in planner.desk.folder.iterdir()] == ["p.csv"]


@pytest.mark.parametrize(
    "content", [b"", b"\x00\x01\x02" * 99, b"PK\x03\x04 cut short", b"<html><p>hello", b"just words"]
)
def test_a_file_that_is_no_table_is_shown_with_its_fault(planner, content):
    planner = planner()
    planner.drop("odd.csv", content)
    assert asked(planner)
    assert "There are no products yet" in planner.html or not planner.state.survey.keys
    planner.act("remove", file="odd.csv")
    assert "Open the example" in planner.html


def test_typed_shelves_are_read_as_cells_are(planner):
    planner = planner()
    planner.drop("p.csv", PLAIN.replace("width", "width_cm"))
    planner.act("shelves", rows=[["top", "wide", "", ""]])
    assert "row 1, width: &#34;wide&#34; is not a number" in planner.html
    planner.act("shelves", rows=[["top", "0,3 m", "", ""], ["", "", "", ""], ["", "250mm", "", ""]])
    assert [(it.id, it.width, it.turn) for it in planner.state.view.shelves] == [("top", 30, 0), ("2", 25, 1)]


@pytest.mark.parametrize("name", ["plugins", "sales", "shelves", "constraints", "demand", "columns"])
def test_no_setting_names_a_file_or_a_plugin(planner, name):
    with pytest.raises(shelfspace.InputError, match="no such setting"):
        planner().act("set", name=name, value="mine.py")


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        ("Sortiment März.XLSX", "Sortiment März.xlsx"),
        ("../../up.csv", "up.csv"),
        ("C:\\Users\\me\\a:b.csv", "a_b.csv"),
        ("~.csv", "_.csv"),
        ("--plugin.csv", "plugin.csv"),
        ("nul.csv", "_nul.csv"),
        ("<b>\n.csv", "_b__.csv"),
    ],
)
def test_an_upload_gets_a_plain_name(name, plain):
    assert plain_name(name) == plain
