"""The checked answer to one problem."""

from __future__ import annotations

import os
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from shelfspace.plans.solved import Solved

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False, repr=False)
class Result(Solved):
    """A run's `status`, `objective`, `bound` and `facings`, with its `problem`."""

    def __repr__(self) -> str:
        found = self.message if self.objective is None else f"objective {self.objective:.12g}"
        return f"<Result of {self.solver}: {self.status}, {found}>"

    def _repr_html_(self) -> str:
        from shelfspace.plans.report import planogram

        if self.facings is None or len(self.problem.products) > planogram.MOST_PRODUCTS:
            return f"<p>{escape(repr(self)[1:-1])}</p>"
        drawing = planogram.svg(self._alone())
        return f'<div style="overflow-x: auto">{drawing[drawing.index("<svg") :]}</div>'

    @property
    def block_price(self) -> float | None:
        """How much more is lost than without blocks. The first look runs the default solver without them."""
        from shelfspace.plans.blocks import block_price

        return price.amount if (price := block_price(self)) else None

    def table(self) -> pl.DataFrame:
        """The plan, one row a product."""
        from shelfspace.plans.report.table import plan_table

        return plan_table(self._alone())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plan in the format of the ending: .csv, .xlsx, .parquet, .json, .html or .svg."""
        from shelfspace.plans.report.saving import write_plans

        write_plans(self._alone(), path)

    def changes(self) -> pl.DataFrame:
        """The steps from the present plan, in the order of the work: remove, shrink, move, grow, add."""
        from shelfspace.plans.report.table import changes_table

        return changes_table(self._alone())

    def write_changes(self, path: str | os.PathLike[str]) -> None:
        """Save those steps as .csv, .tsv, .xlsx, .parquet or .json."""
        from shelfspace.plans.report.saving import write_changes

        write_changes(self._alone(), path)
