from datetime import date, datetime

import pandas as pd
import polars as pl
import pytest

from shelfspace.tables import Reading, read_sales

ROWS = [("2024-01-13", "007", 2), ("2024-01-13", "b", 0), ("2024-01-14", "007", 1.5)]


@pytest.mark.parametrize(
    "text",
    [
        "date,product,units\n2024-01-13,007,2\n2024-01-13,b,0\n2024-01-14,007,1.5\n",
        "Sales\nFrom:;13.01.2024\n\nQty;EAN;Day\n2;007;13.01.2024\n0;b;13.01.2024\n1,5; 007;14.01.2024\n",
        "SKU,Name,13/01/2024,14/01/2024\n007,Oats,2,1.5\nb,Bran,0,\n",
        "Period,2024-01-13,2024-01-14\n\nproduct,2024-01-13,2024-01-14\n007,2,1.5\nb,0,-\n",
        "Row Labels,2024-01-13,2024-01-14\n007,2,1.5\nb,0,\n",
        "Date,Weekday,007,b\n2024-01-13,Sat,2,0\n2024-01-14,Sun,1.5,\n",
        ",007,b\n2024-01-13,2,0\n2024-01-14,1.5,\n",
    ],
)
def test_every_shape_gives_the_same_rows(saved, sales, text):
    assert sorted(sales(saved(text))) == ROWS


def test_a_pandas_pivot_reads_either_way_round(sales):
    long = pd.DataFrame(ROWS, columns=["date", "product", "units"]).astype({"date": "datetime64[ns]"})
    wide = long.pivot(index="date", columns="product", values="units")
    for frame in (long, wide, wide.T, wide.rename_axis(None)):
        assert sorted(sales(frame)) == ROWS


def test_a_wide_table_keeps_its_stores(saved, sales):
    assert sales(saved("date,store,a\n2024-01-13,1,2\n2024-01-13,2,3\n")) == [
        ("2024-01-13", "1", "a", 2),
        ("2024-01-13", "2", "a", 3),
    ]


def test_typed_columns_in_parquet(tmp_path, sales):
    late = pl.Series([datetime(2024, 1, 13, 23, 30)] * 2).dt.replace_time_zone("America/Chicago")
    columns = {"date": late, "store": [9, 2], "product": [4006381333931.0, 7.0], "units": [1, -1]}
    pl.DataFrame(columns).write_parquet(tmp_path / "s.parquet")
    assert sales(tmp_path / "s.parquet") == [
        ("2024-01-13", "9", "4006381333931", 1),
        ("2024-01-13", "2", "7", -1),
    ]


def test_a_blank_date_is_a_fault_and_a_blank_product_is_left_out(sales, refusal, caplog):
    columns = {"date": [date(2024, 1, 13), None, date(2024, 1, 13)], "product": [7, 8, None], "units": 1}
    assert "row 2, date" in refusal(sales, pl.DataFrame(columns | {"units": [1, 5, 9]}))
    assert "left out 1 row without a product (row 3)" in caplog.text


def test_till_lines_without_a_quantity_are_one_unit_each(saved, caplog):
    text = "Receipt,Timestamp,UPC,Price\n1,2024-01-13 09:00,a,1.99\n2,2024-01-13 09:05,a,1.99\n"
    found = read_sales(saved(text), Reading())
    assert found.frame.rows() == [(date(2024, 1, 13), "a", 1)] * 2
    assert found.till_lines
    assert "one unit" in caplog.text


def test_a_quantity_under_an_unknown_header_is_not_counted_as_one(saved, sales, refusal):
    path = saved("date,product,Myynti\n2024-01-13,a,5\n")
    assert "--column units=Myynti" in refusal(sales, path)
    assert sales(path, columns={"units": "Myynti"}) == [("2024-01-13", "a", 5)]
    assert sales(path, columns={"units": ""}) == [("2024-01-13", "a", 1)]


def test_a_long_table_with_unknown_headers_is_not_read_as_wide(saved, sales, refusal):
    text = "date,Vare,Solgt\n2024-01-13,1,5\n2024-01-13,2,6\n2024-01-14,1,7\n2024-01-14,2,8\n"
    assert "--column product=" in refusal(sales, saved(text))


@pytest.mark.parametrize(
    ("header", "period"),
    [
        ("date,product,units", None),
        ("Week ending,product,units", "week"),
        ("date,sku,monthly_units", "month"),
    ],
)
def test_a_header_can_say_the_period(saved, header, period):
    assert read_sales(saved(f"{header}\n2024-01-13,a,1\n"), Reading()).period == period


def test_all_bad_rows_come_at_once(saved, sales, refusal):
    text = "date,product,units\n2024-01-13,a,x\n2024-13-45,a,1\n,a,1\n2024-01-13,4.00638E+12,inf\n"
    places = [line.split(": ")[0].split(", ", 1)[1] for line in refusal(sales, saved(text)).splitlines()[1:]]
    assert places == ["row 2, units", "row 3, date", "row 4, date", "row 5, product", "row 5, units"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("product,2024-01-13,2024-01-14\na,1,x\n", "row 2, 2024-01-14"),
        ("product,2024-02-28,2024-02-30\na,1,2\n", "is not a date"),
        ("product,01/02/2024,02/02/2024\na,1,2\n", "--date-order"),
        ("date,a,a\n2024-01-13,1,2\n", "2 columns are headed"),
        ("product,Mon,Tue\na,1,2\n", "no column date"),
        ("date,a\n2024-01-13,\n", "no sales"),
    ],
)
def test_a_bad_wide_table_is_refused(saved, sales, refusal, text, cause):
    assert cause in refusal(sales, saved(text))


def test_the_shared_bakery_sales_match_a_plain_reading(shared_data):
    path = shared_data / "sales" / "bakery_daily.csv.gz"
    plain = pl.read_csv(
        path, schema={"date": pl.Date, "store": pl.String, "product": pl.String, "units": pl.Float64}
    )
    assert read_sales(path, Reading()).frame.rows() == plain.rows()


def test_takings_are_not_read_as_units(saved, sales, refusal):
    assert "amount of money" in refusal(sales, saved("date,product,Sales\n2024-01-13,a,$12.50\n"))
