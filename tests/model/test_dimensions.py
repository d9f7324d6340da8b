import math
from decimal import Decimal

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shelfspace
from shelfspace.model.dimensions import millionths

ONE = {"product": ["a"], "mean_daily_sales": [100], "std_daily_sales": [1], "days_to_delivery": [5]}


@given(st.integers(0, 10**12 - 1), st.integers(0, 16))
def test_a_decimal_of_twelve_digits_is_counted_exactly(digits, decimals):
    exact = Decimal(digits).scaleb(-decimals)
    value = np.array([float(exact)])
    assert millionths(value, round_up=True)[0] == math.ceil(exact * 10**6)
    assert millionths(value, round_up=False)[0] == math.floor(exact * 10**6)


@pytest.mark.parametrize(
    ("width", "shelf", "facings"),
    [
        (3.7, 199.8, 54),
        (3.7, 199.799999, 53),
        (0.1 + 0.2, 0.9, 3),
        (0.1, 0.7 - 0.4, 3),
        (0.3333333, 1, 2),
        (0.5, 0.9999999, 1),
    ],
)
def test_what_fits_is_decided_in_decimals(width, shelf, facings):
    problem = shelfspace.read_problem(ONE | {"width": [width]}, shelf_width=shelf)
    assert problem.max_facings.tolist() == [facings]


def test_a_single_precision_float_means_its_own_shortest_decimal():
    frame = pl.DataFrame(ONE).with_columns(width=pl.lit(3.7, pl.Float32))
    problem = shelfspace.read_problem(frame, shelf_width=199.8)
    assert (problem.widths.tolist(), problem.shelf_width, problem.width_scale) == ([37], 1998, 10)
