import numpy as np
import pytest

import shelfspace
from shelfspace_generated import product_table


class Table(shelfspace.Constraint):
    """Any usage at all: `rows[k, product, shelf, facings]`."""

    name = "table"
    rows: np.ndarray
    most: np.ndarray

    def __str__(self):
        return "any table"

    def usage(self, problem, products, facings, shelves):
        return self.rows[:, products, shelves, np.minimum(facings, self.rows.shape[-1] - 1)]

    def limits(self, problem):
        return self.most


class Fees(shelfspace.CostTerm):
    name = "fees"
    fees: np.ndarray

    def cost(self, problem, products, facings, shelves):
        return self.fees[products, shelves, np.minimum(facings, self.fees.shape[-1] - 1)]


@pytest.fixture(scope="session")
def ruled():
    """A small problem with a random mixture of constraints and cost terms. Some have no plan."""

    def build(seed):
        rng = np.random.default_rng(seed)
        shelves = 1 + seed % 2
        count, most = (4, 8) if shelves == 1 else (4, 4)
        products = product_table(count, seed) | {"max_facings": np.full(count, most)}
        products |= {"brand": ["Own", "Other"] * 2, "current_facings": rng.integers(0, 6, count)}
        products |= {
            "min_facings": rng.integers(0, 3, count) * (seed % 3 == 0),
            "optional": [False] + [True] * 3,
        }
        widths = (rng.uniform(1, 6, shelves) * products["width"].sum() / shelves).round(1)
        shape = (2, count, shelves, most + 1)
        rows = [
            rng.normal(size=shape),
            rng.integers(-2, 3, shape) / 10,
            rng.uniform(-1, 3, (2, count, shelves, 1)).round(rng.choice([1, 15])) * np.arange(most + 1),
        ][rng.integers(3)] * rng.choice([1e-3, 1, 1e6])
        # The limits are those that some plan meets exactly, or misses by a hair.
        sums = rows[:, np.arange(count), 0, rng.integers(0, 3, count)].sum(axis=1)
        table = Table(rows=rows, most=sums - rng.choice([0, 2e-8]) * np.maximum(np.abs(sums), 1))
        share = f"share:column=brand,value=Own,least={rng.uniform(0, 0.5):.2f},most={rng.uniform(0.5, 1):.2f}"
        return shelfspace.read_problem(
            products,
            shelves={"width": widths},
            constraints=[rule for rule in (table, share) if rng.random() < 0.6],
            costs=[Fees(fees=rng.normal(-0.5, 1, shape[1:]))] * (rng.random() < 0.3),
            max_changes=int(rng.integers(4)) if rng.random() < 0.4 else None,
            change_cost=rng.choice([0, 0.3]),
        )

    return build
