import csv
import io
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from shelfspace.errors import InputError
from shelfspace.tables import csv_text, write_table, writing

IDS = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "'=1+1",
    "007",
    "12345678901234567890",
    'a,"b"',
    "Müsli",
    '="007"',
    "{=1}",
]
PLAN = pl.DataFrame({"product": IDS, "width": [1.234] * len(IDS), "change": [-1] * len(IDS)})


@pytest.mark.parametrize("ending", [".csv", ".tsv", ".xlsx", ".parquet", ".CSV"])
def test_what_is_written_reads_back_the_same(tmp_path, products, ending):
    write_table(PLAN, tmp_path / f"plan{ending}")
    found = products(tmp_path / f"plan{ending}")
    assert (found["product"], found["width"][0]) == (IDS, 1.234)


def test_no_csv_text_starts_a_formula_and_numbers_keep_their_sign():
    frame = pl.DataFrame({"=x": [*IDS, "\t=1", "\r=1"], "change": -1}).cast({"=x": pl.Categorical})
    rows = list(csv.reader(io.StringIO(csv_text(frame), newline="")))
    assert not [row for row in rows if row[0].startswith(("=", "+", "-", "@", "\t", "\r"))]
    assert {row[1] for row in rows[1:]} == {"-1"}


def test_a_workbook_has_text_as_text_and_a_frozen_header(tmp_path):
    write_table(PLAN, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(text, "s") for text in IDS]
    assert (sheet["C2"].value, sheet.freeze_panes) == (-1, "A2")
    assert sheet.column_dimensions["A"].width > 20


def test_a_failed_write_leaves_the_old_file(tmp_path, refusal):
    (tmp_path / "plan.xlsx").write_text("old")
    assert "too long" in refusal(write_table, pl.DataFrame({"name": ["x" * 40_000]}), tmp_path / "plan.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_more_rows_than_a_sheet_holds_are_refused(tmp_path, refusal):
    frame = pl.select(facings=pl.int_range(writing.XLSX_ROWS + 1))
    assert ".parquet" in refusal(write_table, frame, tmp_path / "plan.xlsx")


def test_an_unknown_ending_is_refused(tmp_path, refusal):
    assert ".csv" in refusal(write_table, PLAN, tmp_path / "plan.doc")


@pytest.mark.parametrize("slices", [1, 9])
def test_a_disk_that_fills_up_under_parquet_is_explained(slices, tmp_path, monkeypatch):
    class Full(io.BytesIO):
        def write(self, content):
            raise OSError("No space left on device")

    monkeypatch.setattr(Path, "open", lambda *_: Full())
    with pytest.raises(InputError, match=r"cannot be written: .*No space left"):
        write_table([pl.DataFrame({"facings": range(50_000)})] * slices, tmp_path / "plan.parquet")
    assert not list(tmp_path.iterdir())
