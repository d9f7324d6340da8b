from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from shelfspace.cli import flags
from shelfspace.cli.flags import ProblemFlags, SummaryFormat, flag

if TYPE_CHECKING:
    from shelfspace.study.run_ledger import Ledger


@dataclass(frozen=True, kw_only=True)
class StudyFlags:
    products: Annotated[
        str,
        flags.argument(
            "PRODUCTS", "The products (CSV, XLSX or Parquet), a study file (TOML) or a problem source's name."
        ),
    ]
    solvers: Annotated[
        list[str] | None,
        flag(
            "--solver", "SPEC", "Repeatable; name:option=1|2 is a grid, 1..2 a range to tune (all solvers)."
        ),
    ] = None
    seeds: Annotated[int | None, flag("--seeds", "N", "How many seeds a stochastic solver gets (10).")] = None
    iterations: Annotated[int | None, flag("--iterations", "N", "A budget in iterations.")] = None
    seconds: Annotated[float | None, flag("--seconds", "SECONDS", "A budget in seconds, to use in full.")] = (
        None
    )
    time_limit: Annotated[
        float | None,
        flag("--time-limit", "SECONDS", "The most that one run may take (60; 10 for all solvers)."),
    ] = None
    reference: Annotated[
        str | None, flag("--reference", "SPEC", "What proves the optimum, or none (auto).")
    ] = None
    reference_time_limit: Annotated[
        float | None, flag("--reference-time-limit", "SECONDS", "The reference solver's own limit (20).")
    ] = None
    out: Annotated[Path | None, flag("--out", "DIR", "Keep the runs for reuse, and write report.html.")] = (
        None
    )
    jobs: flags.Jobs = None
    cluster: flags.Cluster = None
    plugins: flags.Plugins = None
    problem: ProblemFlags

    def open(self) -> "Ledger":
        """Only the flags that were given are passed on, so that a study file can supply the rest."""
        from shelfspace.study.opening import open_study
        from shelfspace.study.settings import StudyOptions

        options = {name: getattr(self, name) for name in StudyOptions.__annotations__}
        return open_study(
            self.products,
            self.solvers or None,
            {name: value for name, value in options.items() if value is not None},
            self.problem.options(),
        )


def compare(*, study: StudyFlags, style: flags.SummaryFormatFlag = SummaryFormat.TABLE) -> None:
    """Measure how far each solver is from the optimum."""
    from shelfspace.study.comparing import run_comparison
    from shelfspace.study.report.text import comparison_text, whereabouts

    ledger = study.open()
    print(comparison_text(run_comparison(ledger), style, whereabouts(ledger)), end="")
    ledger.check_report()
