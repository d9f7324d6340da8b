"""The checked answer to one problem."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Outcome

if TYPE_CHECKING:
    import polars as pl

    from shelfspace.running.results import Results


@dataclass(frozen=True, eq=False, repr=False)
class Result(Outcome):
    """A run's `status`, `objective`, `bound` and `facings`, with its `problem`."""

    problem: Problem = field(kw_only=True)

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome) -> Result:
        return cls(**vars(outcome), problem=problem)

    def __repr__(self) -> str:
        found = self.message if self.objective is None else f"objective {self.objective:.12g}"
        return f"<Result of {self.solver}: {self.status}, {found}>"

    def table(self) -> pl.DataFrame:
        """The plan, one row a product."""
        return self._alone().table()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plan in the format of the ending: .csv, .xlsx, .parquet, .json, .html or .svg."""
        self._alone().write(path)

    def _alone(self) -> Results:
        from shelfspace.running.results import Results

        return Results([self.problem], [Outcome(**{k: v for k, v in vars(self).items() if k != "problem"})])
