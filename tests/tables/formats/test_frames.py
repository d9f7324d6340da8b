import subprocess
import sys
from datetime import timedelta
from decimal import Decimal
from importlib.util import find_spec

import numpy as np
import pandas as pd
import polars as pl
import pytest

COLUMNS = {"product": ["007", "b"], "width": [3.7, 12]}


@pytest.mark.parametrize(
    "source",
    [
        COLUMNS,
        pl.DataFrame(COLUMNS, strict=False),
        pl.LazyFrame(COLUMNS, schema={"product": pl.Categorical, "width": pl.Float32}),
        pl.DataFrame({**COLUMNS, "width": [Decimal("3.7"), Decimal(12)]}),
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).set_index("product"),
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).astype({"product": "category", "width": "float32"}),
        pd.DataFrame(COLUMNS).to_dict(),
        {"product": np.array(["007", "b"]), "width": np.array([3.7, 12], dtype=np.float32)},
        {"product": ("007", "b"), "width": [np.float32(3.7), Decimal(12)]},
        {"product": ["007", "b"], "width": ["3,7", 12.0]},
    ],
)
def test_frames_and_dicts_read_as_the_same_decimals(products, source):
    found = products(source)
    assert (found["product"], found["width"], found["row"]) == (["007", "b"], [3.7, 12], [1, 2])


def test_pandas_needs_no_pyarrow():
    hide = "sys.modules['pyarrow'] = None" if find_spec("pyarrow") else "pass"
    script = (
        f"import sys; {hide}; import pandas as pd; from shelfspace.tables import *;"
        "frame = pd.DataFrame({'date': pd.to_datetime(['2024-01-31']), 'product': ['a'], 'units': [2]});"
        "print(csv_text(read_sales(frame.convert_dtypes(), Reading()).frame))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "2024-01-31,a,2.0" in run.stdout


def test_nan_is_a_blank_in_pandas_and_a_fault_in_polars(products, refusal):
    columns = {**COLUMNS, "max_facings": [4.0, float("nan")]}
    assert products(pd.DataFrame(columns))["max_facings"] == [4, None]
    assert "row 2, max_facings" in refusal(products, pl.DataFrame(columns, strict=False))


def test_numbers_as_identifiers_keep_every_digit(products):
    assert products({"product": [4006381333931.0, 7.0], "width": 1})["product"] == ["4006381333931", "7"]
    assert products({"product": [10**20 + 1], "width": 1})["product"] == ["100000000000000000001"]


def test_a_float_too_short_for_its_barcode_is_refused(products, refusal):
    barcodes = np.array([4006381333931], dtype=np.float32)
    assert "lost digits" in refusal(products, {"product": barcodes, "width": 1})


def test_a_duration_is_a_number_of_days(products):
    source = pd.DataFrame({**COLUMNS, "days_to_delivery": [timedelta(hours=36), timedelta(days=2)]})
    assert products(source)["days_to_delivery"] == [1.5, 2]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"product": ["a", "b"], "width": [1]}, "differ in length"),
        ({"product": ["a"], "width": [True]}, "is not a number"),
        (pl.DataFrame({"product": [["a"]], "width": [1]}), "is not text"),
        ({"product": [], "width": []}, "no rows"),
        ({}, "no column product"),
        (42, "must be a path"),
    ],
)
def test_what_is_no_table_is_refused(products, refusal, source, cause):
    assert cause in refusal(products, source)
