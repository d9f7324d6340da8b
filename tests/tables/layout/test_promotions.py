from datetime import date

import pytest

import shelfspace
from shelfspace import InputError
from shelfspace.tables import Reading, read_promotions


def spans(tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    return read_promotions(tmp_path / "p.csv", Reading()).rows.select("start", "end").rows()


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("product,start,end\na,08/01/2024,14/01/2024", date(2024, 1, 8), date(2024, 1, 14)),
        ("SKU;Valid from;Valid to\na;2024-01-08 00:00;2024-01-14 23:59", date(2024, 1, 8), date(2024, 1, 14)),
        ("product,start,end\na,2024-W02,2024-W02", date(2024, 1, 8), date(2024, 1, 14)),
        ("product,start,end\na,2024-01,2024-02", date(2024, 1, 1), date(2024, 2, 29)),
    ],
)
def test_a_promotion_runs_from_its_first_day_to_its_last(tmp_path, text, start, end):
    assert spans(tmp_path, text) == [(start, end)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("a,2024-01-08,", "row 2, end: the value is missing"), ("a,01/02/2024,05/02/2024", "is ambiguous")],
)
def test_a_missing_or_ambiguous_day_is_refused(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        spans(tmp_path, f"product,start,end\n{row}\n")


def test_its_columns_can_be_named(caplog):
    shelfspace.read_problem(
        {"product": ["a"], "width": [1], "days_to_delivery": [1]},
        shelf_width=5,
        sales={"date": ["2024-01-01", "2024-01-02"], "product": ["a", "a"], "units": [1, 2]},
        promotions={"product": ["a"], "x": ["2024-02-01"], "y": ["2024-02-02"]},
        columns={"start": "x", "promotions.end": "y"},
    )
    assert "no past promotion" in caplog.text
