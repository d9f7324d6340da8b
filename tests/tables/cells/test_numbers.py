import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfspace.tables.cells.spelling import spelt


def widths(separator, *cells):
    rows = [f'p{at}{separator}"{cell}"' for at, cell in enumerate(cells)]
    return "\n".join([f"product{separator}width", *rows])


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (",", ["1.234"], [1.234]),
        (",", ["1,234", "2.5"], [1234, 2.5]),
        (",", ["1,234", "2,5"], [1.234, 2.5]),
        (",", ["1,234", "1,234,567"], [1234, 1234567]),
        (",", ["1,23,456.5"], [123456.5]),
        (";", ["1.234", "2,5"], [1234, 2.5]),
        (";", ["1.234", "2.5"], [1.234, 2.5]),
        (";", ["1,234", "0,125"], [1.234, 0.125]),
        (";", ["1 234,5", "1\u202f234", "1'234"], [1234.5, 1234, 1234]),
        (";", ["1,5E+02", ",5", "+3", "１２"], [150, 0.5, 3, 12]),
        ("\t", ["1.234"], [1.234]),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(saved, products, separator, cells, expected):
    assert products(saved(widths(separator, *cells)))["width"] == expected


def test_a_column_that_is_not_read_can_settle_it_too(saved, products):
    assert products(saved("product;width;price\na;1.200;1,99\n"))["width"] == [1200]


@pytest.mark.parametrize(
    ("separator", "cell"), [(",", "1,234"), (";", "1,234"), (";", "1.234"), ("\t", "1,234")]
)
def test_what_nothing_settles_needs_the_flag(saved, products, refusal, separator, cell):
    path = saved(widths(separator, "12", cell))
    message = refusal(products, path)
    assert f'row 3, width: "{cell}" is ambiguous' in message
    assert "--decimal" in message
    assert products(path, decimal=cell[1])["width"] == [12, 1.234]
    assert products(path, decimal="point" if cell[1] == "," else "comma")["width"] == [12, 1234]


def test_the_flag_leaves_alone_a_file_that_shows_the_other_mark(saved, products, caplog):
    assert products(saved(widths(",", "1.234", "2.5")), decimal="comma")["width"] == [1.234, 2.5]
    assert "--decimal is not applied" in caplog.text


@pytest.mark.parametrize("cell", ["1,2,3", "1.2.3", "12 34", "3-4", "3x4", "1_000", "about 3", "5 kg", "--3"])
def test_what_is_nearly_a_number_is_refused(saved, products, refusal, cell):
    assert f'"{cell}" is not a number' in refusal(products, saved(widths(";", cell)))


@pytest.mark.parametrize("cell", ["-2", "−2", "(2)", "2-", "-2 pcs"])
def test_a_return_is_negative_however_it_is_written(saved, sales, cell):
    assert sales(saved(f"date,product,units\n2024-01-02,a,{cell}\n")) == [("2024-01-02", "a", -2)]


@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_reads_back_in_any_convention(cents, marks):
    text = f"{cents // 100:,}".replace(",", marks[0]) + f"{marks[1]}{cents % 100:02}"
    assert spelt(text, None).values == {marks[1]: cents / 100}
