from datetime import date, timedelta

import polars as pl
import pytest

MONDAY = date(2024, 1, 1)


@pytest.fixture
def sales():
    """Long sales from each product's figures, `every` so many days from a Monday. None makes no row."""

    def table(every=1, store=None, category=None, **figures):
        rows = [
            (MONDAY + timedelta(every * at), product, float(units))
            for product, series in figures.items()
            for at, units in enumerate(series)
            if units is not None
        ]
        keys = {key: pl.lit(name) for key, name in (("store", store), ("category", category)) if name}
        return pl.DataFrame(rows, ["date", "product", "units"], orient="row").with_columns(**keys)

    return table
