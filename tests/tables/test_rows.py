"""No row vanishes unannounced: each is the header, is read, or is set aside and named in a notice."""

import logging
import re
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shelfspace
from shelfspace.tables import Reading, read_layout, read_sales
from shelfspace.tables.formats import delimited

# Row n of data has the figure 2**n, so that what was read shows which rows were.
TABLES = {
    "products": ("product,width,note", "p{n},{figure},"),
    "long": ("date,product,units,note", "2025-03-{day},p{odd},{figure},"),
    "headerless": ("", "2025-03-{day},p{odd},{figure},"),
    "dates across": ("product,2025-03-13,2025-03-14,note", "p{n},{figure},,"),
    "products across": ("date,Tea,Bun,note", "2025-03-{day},{figure},,"),
}
TITLES = ["", "Sales report", "Store:,12", "Exported on 2025-04-01", "2025-03-12,p0,1,"]
ODD_ROWS = [
    "", ",,", "  ", ",,,see above", "{header}", "Total,,", "Page 1", "-----", "2025-03-13,,1,",
    "2025-03-13,,,", "p99,,,", "Salt/pepper,,", "Item,Qty,",
]  # fmt: skip


@contextmanager
def notices():
    handler, log = BufferingHandler(1000), logging.getLogger("shelfspace")
    log.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        log.removeHandler(handler)


def figures_and_rows(path, shape):
    """All the figures that were read, and how many rows."""
    if shape == "products":
        reading = Reading(days_to_delivery=1)
        frame = read_layout(path, shelves=None, shelf_width=1, reading=reading, with_sales=True).products
        return frame["width"].to_list(), frame.height
    sales = read_sales(path, Reading(columns={"units": "column3"} if shape == "headerless" else {}))
    return sales.frame["units"].to_list(), sales.rows


@pytest.mark.parametrize("shape", TABLES)
def test_every_row_is_read_or_announced(tmp_path, shape):
    header, pattern = TABLES[shape]
    outcomes = []

    @settings(max_examples=60)
    @given(
        st.lists(st.sampled_from(TITLES), max_size=2),
        st.lists(st.tuples(st.integers(0, 8), st.sampled_from(ODD_ROWS)), max_size=3),
        st.booleans(),
    )
    def check(titles, odd_rows, as_long_file):
        data = [pattern.format(n=n, day=13 + n, odd=n % 2, figure=2**n) for n in range(1, 9)]
        body = list(data)
        for at, row in odd_rows:
            body.insert(at, row.format(header=header))
        lines = [*titles, *[header] * bool(header), *body]
        (path := tmp_path / "table.csv").write_text("\n".join(lines) + "\n")
        with notices() as said, patch.object(delimited, "SHORT_BYTES", 0 if as_long_file else 10**6):
            try:
                figures, count = figures_and_rows(path, shape)
            except shelfspace.InputError:
                return
        outcomes.append(bool(titles or odd_rows))
        assert [figure for figure in figures if figure > 1] == [2**n for n in range(1, 9)]
        text = " ".join(record.getMessage().removeprefix(str(path)) for record in said)
        named = {
            int(row) for rows in re.findall(r"rows? ([0-9, ]+)", text) for row in re.findall("[0-9]+", rows)
        }
        empty = {at for at, line in enumerate(lines, 1) if not line.strip(" ,")}
        assert count + len(named | empty) + bool(header) == len(lines)

        options = {"columns": {"units": "column3"}} if shape == "headerless" else {}
        [table] = shelfspace.inspect(path, **options, sales_period="day")
        assert table.rows_read + sum(one.count for one in table.set_aside) >= len(lines) - 1 - len(empty)

    check()
    assert sum(outcomes) >= 10  # Or refusing every file would pass.


def test_data_above_the_header_is_refused(saved, sales, refusal):
    text = "2025-03-03,Tea,2\n2025-03-04,Tea,2\ndate,product,units\n2025-03-05,Tea,2\n2025-03-06,Tea,2\n"
    assert "rows 1, 2: there is data above the header" in refusal(sales, saved(text))


def test_a_product_with_a_slash_is_no_row_of_units(saved, products):
    assert products(saved("product\nSalt/pepper\nRice\n"), width=1)["product"] == ["Salt/pepper", "Rice"]


def test_products_without_a_header_are_read_by_their_column_numbers(saved, products, refusal):
    path = saved("plum jam,10,4\nhoney,12,2\n")
    assert "no header row" in refusal(products, path, columns={"product": "plum jam", "width": "10"})
    assert products(path, columns={"width": "column2"})["product"] == ["plum jam", "honey"]
