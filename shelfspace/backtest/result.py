"""The answer of a back-test."""

import os

from shelfspace.backtest import report
from shelfspace.backtest.scores import Scores


class Backtest(Scores):
    """`runs` has a row for each start, store, category, solver and demand model."""

    def __repr__(self) -> str:
        return f"<Backtest: {self.runs.height} runs from {self.runs['start'].n_unique()} starts>"

    def _repr_html_(self) -> str:
        return report.notebook_html(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the runs (.csv, .xlsx, .parquet), the plot (.svg, .png), a page (.html) or .json."""
        report.write(self, path)
