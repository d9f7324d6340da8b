"""A finished comparison: its runs, and their sums once they are asked for. It needs no solver or problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from shelfspace.study.runs import Case, run_table
from shelfspace.study.standings import Standing, standings

if TYPE_CHECKING:
    from shelfspace.study.summary import Summary


@dataclass(frozen=True)
class Comparison:
    #: By the problem's position in its study.
    cases: Mapping[int, Case]
    #: A line for each processor and set of libraries that made some of the runs.
    machines: Sequence[str]
    #: What a reader must know of where the runs came from.
    cautions: Sequence[str] = ()

    @cached_property
    def runs(self) -> pl.DataFrame:
        return run_table(self.cases)

    @cached_property
    def summary(self) -> "Summary":
        from shelfspace.study.summary import summary

        return summary(self.runs)

    @cached_property
    def standings(self) -> list[Standing]:
        return standings(self.cases.values())

    @cached_property
    def by_category(self) -> pl.DataFrame:
        from shelfspace.study.summary import summarize

        return summarize(self.runs, "category")
