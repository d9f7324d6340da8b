"""The conversions that build the public data, on the raw files that the folder itself holds."""

import shutil
from datetime import date, datetime

import polars as pl
import pytest

from benchmarks.data.aalto import SIZES
from benchmarks.data.building import build
from benchmarks.data.reference import optima
from benchmarks.data.sales import home_orders
from benchmarks.data.sources import Sources


@pytest.fixture
def downloads(shared_data, tmp_path):
    repository = tmp_path / "downloads/gamma-opt/ShelfSpaceAllocation.jl"
    for size in SIZES:
        (folder := repository / "examples/instances" / size).mkdir(parents=True)
        for name in ("products.csv", "shelves.csv"):
            shutil.copyfile(shared_data / "aalto" / size / f"raw_{name}", folder / name)
    shutil.copyfile(shared_data / "aalto/LICENSE.txt", repository / "LICENSE")
    return tmp_path / "downloads"


def test_the_raw_aalto_files_convert_to_the_measured_ones(downloads, shared_data, tmp_path):
    assert build("aalto", Sources(downloads), tmp_path) == []
    for file in (shared_data / "aalto").rglob("*.csv"):
        assert (tmp_path / file.relative_to(shared_data)).read_bytes() == file.read_bytes()


def test_a_changed_source_is_not_saved_under_the_usual_name(downloads, tmp_path):
    shelves = next(downloads.rglob("small/shelves.csv"))
    shelves.write_text(shelves.read_text().replace("3600", "3500"))
    differing = build("aalto", Sources(downloads), tmp_path)
    assert [path.name for path in differing] == ["unverified-raw_shelves.csv", "unverified-shelves.csv"]
    assert not (tmp_path / "aalto/small/shelves.csv").exists()


def test_the_computed_optima_are_the_recorded_ones(shared_data):
    recorded = pl.read_csv(shared_data / "reference.csv").filter(products="aalto/small/one_shelf.csv")
    computed = pl.DataFrame(optima(shared_data, "small"))
    assert computed["shelf_width"].to_list() == recorded["shelf_width"].to_list()
    assert computed["objective"].to_list() == pytest.approx(recorded["objective"].to_list(), rel=1e-10)


def test_giftware_keeps_home_orders_of_the_most_ordered_products():
    home, noon = "United Kingdom", datetime(2011, 3, 1, 12)
    lines = [
        ("1", "10001", 2, home), ("2", "10001", 3, home), ("C3", "10001", -1, home),
        ("4", "10001", 9, "France"), ("1", "10002", 50, home),
        ("1", "POST", 1, home), ("2", "POST", 1, home), ("5", "POST", 1, home),
    ]  # fmt: skip
    lines = pl.DataFrame(lines, ["InvoiceNo", "StockCode", "Quantity", "Country"], orient="row")
    assert home_orders(lines.with_columns(InvoiceDate=noon), 1).rows() == [(date(2011, 3, 1), "10001", 5)]
