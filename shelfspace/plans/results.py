"""The checked answers to several problems."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, overload

from shelfspace.plans.result import Result
from shelfspace.plans.solved import Plans

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False, repr=False)
class Results(Plans, Sequence[Result]):
    """One `Result` for each problem, in the problems' order."""

    def __repr__(self) -> str:
        return f"<Results: {len(self) - len(self._unplanned())} of {len(self)} problems have a plan>"

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Results: ...
    def __getitem__(self, index: int | slice) -> Result | Results:
        if isinstance(index, slice):
            return Results(self._problems[index], self._outcomes[index])
        return Result.of(self._problems[index], self._outcomes[index])

    @property
    def all_planned(self) -> bool:
        """Whether every problem has a plan."""
        return not self._unplanned()

    def table(self) -> pl.DataFrame:
        """The plans, one row a product. A problem without a plan has nulls, and its `status` says why."""
        from shelfspace.plans.report.table import plan_table

        return plan_table(self)

    def summary(self, by: Literal["store", "category"] | None = None) -> pl.DataFrame:
        """One row a problem, or the sums for each store or category."""
        from shelfspace.plans.report.table import sum_by, summary_table

        summary = summary_table(self)
        return summary if by is None else sum_by(summary, by)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plans in the format of the ending: .csv, .xlsx, .parquet, .json, .html or .svg."""
        from shelfspace.plans.report.saving import write_plans

        write_plans(self, path)

    def changes(self) -> pl.DataFrame:
        """The steps from the present plan, in the order of the work: remove, shrink, move, grow, add."""
        from shelfspace.plans.report.table import changes_table

        return changes_table(self)

    def write_changes(self, path: str | os.PathLike[str]) -> None:
        """Save those steps as .csv, .tsv, .xlsx, .parquet or .json."""
        from shelfspace.plans.report.saving import write_changes

        write_changes(self, path)
