"""The report's page on a selection."""

from shelfspace.reports import selection_text as text
from shelfspace.reports.study_page import write_page
from shelfspace.selection.selecting import Selection
from shelfspace.study.store import Store


def write_selection(store: Store, selection: Selection) -> None:
    write_page(
        store,
        "Selection",
        "selection.html",
        selection=selection,
        finding=text.finding(selection),
        verdicts=list(text.verdicts(selection)),
        regrets=list(text.regrets(selection)),
        cost=text.cost_sentence(selection.cost),
    )
