"""Both workbooks have a titled range away from the corner, till lines, and a hidden sheet with an error."""

from pathlib import Path

import pytest


@pytest.fixture(params=["xls", "ods"])
def book(request):
    return Path(__file__).parents[1] / "cases" / f"three-sheets.{request.param}"


def test_identifiers_numbers_and_rows_read_as_the_sheet_shows_them(book, products):
    found = products(book, unit="cm")
    assert found["product"] == ["0012345678905", "4006381333931", "0042"]
    assert (found["width"], found["row"]) == ([1 / 3, 19.5, 7.5], [5, 6, 7])


def test_true_dates_are_found_on_their_own_sheet(book, sales):
    assert sales(book) == [("2024-01-02", "7", 4), ("2024-01-03", "7", 5)]


def test_an_error_cell_is_no_blank(book, products, refusal):
    assert 'row 2, max_facings: "#DIV/0!"' in refusal(products, book, sheet="Broken")


def test_a_book_that_is_cut_short_is_refused(book, saved, products, refusal):
    assert "damaged" in refusal(products, saved(book.read_bytes()[:1500]))
