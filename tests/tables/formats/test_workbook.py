from datetime import date, datetime

import openpyxl

HEADER = ["product", "width"]


def test_a_table_away_from_the_corner_keeps_its_row_numbers(workbook, products):
    found = products(workbook(a=[[], [None, "Range review"], [], [None, *HEADER], [None, "007", 1 / 3]]))
    assert (found["product"], found["width"], found["row"]) == (["007"], [1 / 3], [5])


def test_barcodes_read_as_the_sheet_shows_them(workbook, products):
    rows = [HEADER, [(12345678905, "0000000000000"), 1], [4006381333931, 1], ["0042", 1]]
    assert products(workbook(a=rows))["product"] == ["0012345678905", "4006381333931", "0042"]


def test_a_number_longer_than_a_spreadsheet_keeps_is_refused(workbook, products, refusal):
    assert "lost digits" in refusal(products, workbook(a=[HEADER, [123456789012345678, 1]]))


def test_a_true_number_is_not_reread_with_the_decimal_mark_of_text(workbook, products):
    rows = [HEADER, ["a", 1.234], ["b", "3,7"], ["c", "1.234"]]
    assert products(workbook(a=rows))["width"] == [1.234, 3.7, 1234]


def test_error_cells_and_uncalculated_formulas_are_not_blanks(workbook, products, refusal):
    rows = [[*HEADER, "max_facings"], ["a", 1, "#DIV/0!"], ["b", 1, "=B2*2"], ["c", 1, True], ["#N/A", 1, 1]]
    lines = refusal(products, workbook(a=rows)).splitlines()
    assert 'row 2, max_facings: "#DIV/0!"' in lines[1]
    assert "never calculated" in lines[2]
    assert "row 4, max_facings" in lines[3]
    assert "row 5, product" in lines[4]


def test_a_width_that_became_a_date_is_refused(workbook, products, refusal):
    assert "row 3, width" in refusal(products, workbook(a=[HEADER, ["a", 2], ["b", date(2024, 7, 3)]]))


def test_one_workbook_can_hold_all_three_tables(workbook, layout, sales):
    path = workbook(
        notes=[["Read me"]],
        one=[HEADER, ["a", 2]],
        two=[["shelf", "width"], ["top", 90]],
        three=[["date", "product", "units"], [datetime(2024, 1, 2, 9, 30), "a", 4]],
    )
    found = layout(path, path, with_sales=True, days_to_delivery=1)
    assert (found.products["width"][0], found.shelves["width"][0]) == (2, 90)
    assert sales(path) == [("2024-01-02", "a", 4)]


def test_two_likely_sheets_need_the_flag(workbook, products, refusal):
    path = workbook(spring=[HEADER, ["a", 1]], autumn=[HEADER, ["b", 1]])
    assert "--sheet" in refusal(products, path)
    assert products(path, sheet="Autumn")["product"] == ["b"]
    assert products(path, sheet={"products": "spring"})["product"] == ["a"]
    assert '"spring", "autumn"' in refusal(products, path, sheet="winter")


def test_dates_across_may_be_true_dates(workbook, sales):
    path = workbook(a=[["SKU", date(2024, 1, 1), date(2024, 1, 2)], [7, 3, None], [8, 0, 1.5]])
    assert sales(path) == [("2024-01-01", "7", 3), ("2024-01-01", "8", 0), ("2024-01-02", "8", 1.5)]


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(workbook, products, refusal):
    path = workbook(a=[HEADER, ["a", 1]])
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = 1
    book.save(path)
    assert "stray cells" in refusal(products, path)
