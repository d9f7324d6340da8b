"""The cost table as the search reads it. Few arrays keep its kernels quick to call and to compile."""

from typing import Any, NamedTuple

import numpy as np

import shelfspace
from shelfspace import Floats

#: A product on a shelf: its row of the table, its minimum, and one facing's units and width.
ROW = np.dtype([(name, np.int64) for name in ("start", "last", "fewest", "units", "width")])


class Table(NamedTuple):
    costs: Floats
    #: An array of `ROW`, by product and shelf.
    rows: Any

    @classmethod
    def of(cls, problem: shelfspace.Problem, table: shelfspace.CostTable) -> "Table":
        rows = np.empty(table.start.shape, ROW)
        rows["start"], rows["last"], rows["width"] = table.start, table.last, problem.widths[:, None]
        rows["fewest"], rows["units"] = problem.shelf_min_facings, problem.units_per_facing
        return cls(table.costs, rows)
