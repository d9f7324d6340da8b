"""The report's page on a selection."""

from shelfspace.reports import wording
from shelfspace.reports.page import render
from shelfspace.selection.report import text
from shelfspace.selection.result import Selection
from shelfspace.study.report.page import write_page
from shelfspace.study.store import Store


def write_selection(store: Store, selection: Selection) -> None:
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
    write_page(store, "Selection", page)
