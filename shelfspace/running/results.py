"""The checked answers to several problems."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, overload

from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Outcome
from shelfspace.running.result import Result

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False, repr=False)
class Results(Sequence[Result]):
    """One `Result` for each problem, in the problems' order."""

    _problems: Sequence[Problem]
    _outcomes: Sequence[Outcome]

    def __repr__(self) -> str:
        planned = sum(outcome.facings is not None for outcome in self._outcomes)
        return f"<Results: {planned} of {len(self)} problems have a plan>"

    def __len__(self) -> int:
        return len(self._outcomes)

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
        return all(outcome.facings is not None for outcome in self._outcomes)

    def table(self) -> pl.DataFrame:
        """The plans, one row a product. A problem without a plan has nulls, and its `status` says why."""
        from shelfspace.reports.plan_table import plan_table

        return plan_table(self._problems, self._outcomes)

    def summary(self, by: Literal["store", "category"] | None = None) -> pl.DataFrame:
        """One row a problem, or the sums for each store or category."""
        from shelfspace.reports.plan_table import sum_by, summary_table

        summary = summary_table(self._problems, self._outcomes)
        return summary if by is None else sum_by(summary, by)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plans in the format of the ending: .csv, .xlsx, .parquet, .json, .html or .svg."""
        from shelfspace.reports.plan_files import write_plans

        write_plans(self, path)
