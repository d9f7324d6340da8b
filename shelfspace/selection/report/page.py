"""The report's page on a selection."""

from shelfspace.reports import wording
from shelfspace.reports.page import render
from shelfspace.selection.report import text
from shelfspace.selection.result import Selection
from shelfspace.study.report.file import write_page
from shelfspace.study.run_ledger import Ledger


def write_selection(ledger: Ledger, selection: Selection) -> None:
    page = render(
        "shelfspace.selection.report",
        "selection.html",
        words=wording,
        selection=selection,
        finding=text.finding(selection),
        verdicts=list(text.verdicts(selection)),
        regrets=list(text.regrets(selection)),
        cost=text.cost_sentence(selection.cost),
    )
    write_page(ledger, "Selection", page)
