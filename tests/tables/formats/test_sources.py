import gzip
import subprocess
import sys
import zipfile

import polars as pl
import pytest

from shelfspace.tables import limits

TEXT = b"product,width\n007,3.7\n"


def test_the_content_says_what_a_file_is_whatever_its_ending(saved, products, tmp_path):
    pl.DataFrame({"product": ["007"], "width": [3.7]}).write_parquet(tmp_path / "parquet.csv")
    for path in (tmp_path / "parquet.csv", saved(gzip.compress(TEXT), "a.txt"), saved(TEXT, "b.xlsx")):
        assert products(path)["product"] == ["007"]


def test_a_path_is_never_a_pattern(saved, products, tmp_path):
    saved(b"product,width\nother,1\n", "p1.csv")
    pl.DataFrame({"product": ["007"], "width": [3.7]}).write_parquet(tmp_path / "p[1].parquet")
    assert products(saved(TEXT, "p[1].csv"))["product"] == ["007"]
    assert products(tmp_path / "p[1].parquet")["product"] == ["007"]


def test_a_missing_file_gets_its_nearest_neighbour(saved, products, refusal):
    assert "cereals.csv" in refusal(products, saved(TEXT, "cereals.csv").with_name("cerels.csv"))


def test_a_folder_is_refused(tmp_path, products, refusal):
    assert "cannot be read" in refusal(products, tmp_path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TEXT)[:-9], "gzip file is damaged"),
        (b"PAR1" + TEXT, "Parquet file is damaged"),
        (b"PK\x03\x04" + TEXT, "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as plain .xlsx"),
        (bytes(range(256)), "not a table"),
        (b"x" * (limits.LINE_BYTES + 1), "on one line"),
        (b"a," * (limits.COLUMNS + 1), "20,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_named_for_what_it_is(saved, products, refusal, content, cause):
    assert cause in refusal(products, saved(content))


def test_archives_that_unpack_beyond_reason_are_refused(tmp_path, products, refusal):
    content = TEXT + b"a,1\n" * 15_000_000
    (tmp_path / "p.gz").write_bytes(gzip.compress(content, 6))
    with zipfile.ZipFile(tmp_path / "p.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", content)
    for name in ("p.gz", "p.xlsx"):
        assert "200 times its size" in refusal(products, tmp_path / name)


def test_too_many_rows_or_bytes_are_refused(saved, products, refusal, monkeypatch):
    monkeypatch.setitem(limits.ROWS, "products", 2)
    assert "over 2 rows" in refusal(products, saved(TEXT + b"a,1\nb,1\n"))
    assert "over 2 rows" in refusal(products, {"product": ["a", "b", "c"], "width": 1})
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "over 10 bytes" in refusal(products, saved(TEXT))


def test_a_plain_csv_needs_no_library_but_polars(tmp_path):
    (tmp_path / "p.csv").write_text("product,width,mean_daily_sales,days_to_delivery\na,1,2,3\n")
    script = (
        "import sys; from shelfspace.tables import Reading, read_layout;"
        "read_layout('p.csv', shelves=None, shelf_width=9, reading=Reading()); print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert not {"pandas", "pyarrow", "fastexcel", "xlsxwriter", "charset_normalizer"} & set(
        run.stdout.split()
    )
