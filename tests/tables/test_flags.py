import subprocess
import sys

import pytest

from shelfspace.cli.file_flags import ReadingFlags
from shelfspace.tables import Reading


def test_no_flags_are_the_default_reading():
    assert Reading(**ReadingFlags().options()) == Reading()


def test_one_name_may_have_a_header_in_each_table():
    flags = ReadingFlags(column=["product=Artikel", "product=EAN", "width=b=cm"])
    assert flags.options()["columns"] == {"product": ["Artikel", "EAN"], "width": ["b=cm"]}


@pytest.mark.parametrize(
    ("given", "sheet"),
    [(["Q1"], "Q1"), (["a=b"], "a=b"), (["products=A", "sales=B"], {"products": "A", "sales": "B"})],
)
def test_a_sheet_is_for_all_tables_or_for_one(given, sheet):
    assert ReadingFlags(sheet=given).options()["sheet"] == sheet


@pytest.mark.parametrize("flags", [ReadingFlags(column=["width"]), ReadingFlags(sheet=["A", "B"])])
def test_a_malformed_flag_shows_the_right_form(refusal, flags):
    assert "=" in refusal(flags.options)


def test_the_flags_load_neither_numpy_nor_polars():
    script = "import sys, shelfspace.cli.file_flags; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"numpy", "polars"} & set(run.stdout.split())
