import polars as pl
import pytest
from polars.testing import assert_frame_equal

from shelfspace.tables import Reading, read_layout

GOOD = {
    "product": "a",
    "width": "2",
    "mean_daily_sales": "1",
    "std_daily_sales": "1",
    "days_to_delivery": "3",
}


def one_row(**changes):
    cells = GOOD | changes
    return f"{','.join(cells)}\n{','.join(cells.values())}\n"


@pytest.mark.parametrize(
    ("name", "cell", "cause"),
    [
        ("product", "", "missing"),
        ("product", "4.00638E+12", "lost digits"),
        ("width", "-1", "negative"),
        ("width", "0", "zero"),
        ("width", "", "missing"),
        ("width", "2e12", "too large"),
        ("mean_daily_sales", "NaN", "not a finite number"),
        ("mean_daily_sales", "1e308", "too large"),
        ("std_daily_sales", "inf", "not a finite number"),
        ("std_daily_sales", "1e999", "not a finite number"),
        ("days_to_delivery", "0", "zero"),
        ("units_per_facing", "0", "zero"),
        ("min_facings", "1.5", "not a whole number"),
        ("max_facings", "1e30", "too large"),
        ("value", "nan", "not a finite number"),
        ("optional", "maybe", "not yes or no"),
    ],
)
def test_a_bad_cell_is_reported_once_with_its_place_and_cause(saved, layout, refusal, name, cell, cause):
    (line,) = refusal(layout, saved(one_row(**{name: cell}), "cereals.csv")).splitlines()
    assert f"cereals.csv, row 2, {name}: " in line
    assert cause in line


def test_columns_have_their_types_and_blanks_are_null(saved, layout):
    text = one_row(store="01", min_facings="2.0", max_facings="", value="€1.50", optional="Yes", height="n/a")
    assert layout(saved(text)).products.drop(GOOD).row(0, named=True) == {
        "store": "01", "min_facings": 2, "max_facings": None, "value": 1.5,
        "height": None, "optional": True, "row": 2,
    }  # fmt: skip


def test_a_minimum_above_the_maximum_is_refused(saved, layout, refusal):
    assert "above max_facings, 2" in refusal(layout, saved(one_row(min_facings="3", max_facings="2")))


def test_all_faults_of_both_tables_come_at_once_and_a_long_list_is_cut(products, refusal):
    message = refusal(products, {"product": range(70), "width": -1}, shelves={"width": [5, "wide"]})
    assert "has 70 faults" in message
    assert "row 50, width" in message
    assert "and 20 more" in message
    assert 'the shelves table, row 2, width: "wide"' in message


def test_a_duplicate_names_both_rows_and_counts_within_a_store_only(saved, products, refusal):
    text = "store,product,width\n1,a,1\n2,a,1\n"
    assert products(saved(text))["store"] == ["1", "2"]
    assert 'row 4, product: "a" is a duplicate of row 2' in refusal(products, saved(text + "1,a,1\n"))


def test_a_store_is_needed_in_all_rows_or_none(products, refusal):
    assert "store" not in products({"store": None, "product": ["a", "b"], "width": 1})
    assert "row 2, store" in refusal(products, {"store": ["x", None], "product": ["a", "b"], "width": 1})


def test_flags_fill_only_what_is_blank(products):
    found = products({"product": ["a", "b"], "days_to_delivery": [5, None]}, width=7, days_to_delivery=2)
    assert (found["width"], found["days_to_delivery"]) == ([7, 7], [5, 2])


def test_a_missing_column_names_the_flag_that_stands_in(layout, refusal):
    message = refusal(layout, {"product": ["a"]})
    assert all(flag in message for flag in ("--width", "--days-to-delivery", "--sales"))


def test_repeated_shelf_ids_are_told_apart_by_bay_and_level(saved, layout, refusal):
    goods = saved(one_row())
    shelves = {"shelf": ["1", "1", "x", "x", "y"], "bay": list("ABCCC"), "level": [1, 1, 1, 2, 3], "width": 0}
    assert layout(goods, shelves).shelves["shelf"].to_list() == ["A-1", "B-1", "x-1", "x-2", "y"]
    assert "duplicate of row 1" in refusal(layout, goods, {"shelf": ["s", "s"], "width": 9})


@pytest.mark.parametrize("width", [-1, float("nan"), float("inf"), "wide", "", "1,200", 1e13, True, [1, 2]])
def test_a_bad_shelf_width_names_the_flag(saved, layout, refusal, width):
    assert refusal(layout, saved(one_row()), shelf_width=width).startswith("--shelf-width")


@pytest.mark.parametrize(("shelves", "width"), [(None, None), ({"width": [1]}, 1)])
def test_exactly_one_of_width_and_shelves_is_needed(refusal, shelves, width):
    assert "--shelves" in refusal(read_layout, GOOD, shelves=shelves, shelf_width=width, reading=Reading())


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": ";"},
        {"unit": "yd"},
        {"encoding": "klingon"},
        {"days_to_delivery": 0},
        {"variance_ratio": -1},
    ],
)
def test_a_bad_option_names_its_flag(refusal, options):
    assert "--" + next(iter(options)).replace("_", "-") in refusal(Reading, **options)


@pytest.mark.parametrize("size", ["small", "medium", "large"])
def test_the_raw_aalto_files_agree_with_their_tidied_copies(shared_data, layout, size):
    folder = shared_data / "aalto" / size
    raw = layout(folder / "raw_products.csv", folder / "raw_shelves.csv", columns={"depth": "total_length"})
    tidy = layout(folder / "products.csv", folder / "shelves.csv")
    same = ["product", "mean_daily_sales", "std_daily_sales", "days_to_delivery", "max_facings"]
    assert_frame_equal(
        raw.products.select(*same, pl.col("width").ceil()), tidy.products.select(*same, "width"), abs_tol=1e-6
    )
    assert_frame_equal(raw.shelves.drop("shelf"), tidy.shelves.drop("shelf"))
    assert "category" not in raw.products
