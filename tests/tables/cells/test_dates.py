import pytest

from shelfspace.tables import Reading, read_sales


def table(*dates):
    return "date;product;units\n" + "".join(f"{date};a;1\n" for date in dates)


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-14", "2024/3/14", "20240314", "14032024", "14.03.2024", "14.3.24", "14/03/2024", "3/14/24",
        "14-Mar-24", "14MAR2024", "March 14th, 2024", "Thu, 14 Mar 2024 09:30:00 GMT", "14. März 2024",
        "2024年3月14日", "45365", "45365,75", "2024-03-14 23:59", "2024-03-14T23:59:59.5-08:00",
        "2024-03-14T00:00:00Z", "3/14/2024 9:05 PM", "14.03.2024, 09:05:01", "14.3.2024 9.05",
    ],
)  # fmt: skip
def test_the_usual_spellings_give_the_day_as_written(saved, sales, text):
    assert sales(saved(table(text))) == [("2024-03-14", "a", 1)]


@pytest.mark.parametrize(("other", "expected"), [("13/02/2024", "2024-02-01"), ("02/13/2024", "2024-01-02")])
def test_one_date_settles_the_order_of_all(saved, sales, other, expected):
    assert sales(saved(table("01/02/2024", other)))[0][0] == expected


def test_an_order_that_nothing_settles_needs_the_flag(saved, sales, refusal):
    path = saved(table("01/02/2024", "02/02/2024"))
    assert "--date-order dmy (1 February 2024) or --date-order mdy (2 January 2024)" in refusal(sales, path)
    assert sales(path, date_order="dmy")[0][0] == "2024-02-01"
    assert sales(path, date_order="month-first")[0][0] == "2024-01-02"


def test_dots_mean_day_first_with_a_notice(saved, sales, caplog):
    assert sales(saved(table("01.02.2024")))[0][0] == "2024-02-01"
    assert "--date-order" in caplog.text


def test_a_short_year_in_front_is_not_taken_for_the_day(saved, sales, refusal):
    path = saved(table("24-02-13", "24-02-14", "24-02-15"))
    assert "--date-order ymd" in refusal(sales, path)
    assert sales(path, date_order="ymd")[0][0] == "2024-02-13"


def test_mixed_orders_are_refused(saved, sales, refusal):
    assert "row 4, date" in refusal(sales, saved(table("13/02/2024", "14/02/2024", "02/15/2024")))


@pytest.mark.parametrize("text", ["2024-02-30", "soon", "17", "14 Mar", "Jan-24", "0001-01-01", "09:30", ""])
def test_what_is_no_date_is_refused_with_its_row(saved, sales, refusal, text):
    assert "row 2, date" in refusal(sales, saved(table(text, "2024-01-01")))


@pytest.mark.parametrize(
    ("text", "first", "period"),
    [
        ("2024-W05", "2024-01-29", "week"),
        ("2024-02", "2024-02-01", "month"),
        ("Feb 2024", "2024-02-01", "month"),
    ],
)
def test_a_week_or_month_gives_its_first_day_and_the_period(saved, text, first, period):
    found = read_sales(saved(table(text)), Reading())
    assert (found.frame["date"][0].isoformat(), found.period) == (first, period)
