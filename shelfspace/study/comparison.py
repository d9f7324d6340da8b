"""A finished comparison: its runs, and their sums once they are asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from shelfspace.study.run_ledger import Ledger

if TYPE_CHECKING:
    from shelfspace.study.summary import Summary


@dataclass(frozen=True)
class Comparison:
    ledger: Ledger
    runs: pl.DataFrame

    @cached_property
    def summary(self) -> "Summary":
        from shelfspace.study.summary import summary

        return summary(self.runs)

    @cached_property
    def by_category(self) -> pl.DataFrame:
        from shelfspace.study.summary import summarize

        return summarize(self.runs, "category")
