"""Solvers side by side on the problem that the page shows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from shelfspace.web.jobs.planning import Subject, plan


class League(NamedTuple):
    subject: Subject
    solvers: list[str]
    seconds: float
    seeds: int
    #: Those of `summarize`, and what their gaps are against.
    rows: Sequence[Mapping[str, object]]
    basis: str
    report: str


def league(subject: Subject, solvers: list[str], seconds: float, seeds: int) -> League:
    from shelfspace.study.comparing import run_comparison
    from shelfspace.study.opening import open_study
    from shelfspace.study.report.findings import notes

    options = {"seeds": seeds, "time_limit": seconds, "plugins": subject.setup.options["plugins"]}
    with TemporaryDirectory(dir="..") as out:
        ledger = open_study(plan(subject).problem, solvers, options | {"out": out})
        comparison = run_comparison(ledger)
        ledger.check_report()
        report = Path(out, "report.html").read_text(encoding="utf-8")
    return League(
        subject, solvers, seconds, seeds, comparison.summary.rows, next(notes(comparison), ""), report
    )
