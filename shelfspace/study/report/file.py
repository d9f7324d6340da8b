"""report.html, which holds a page for each command."""

import logging
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from markupsafe import Markup

from shelfspace.errors import InputError
from shelfspace.files import write_text
from shelfspace.reports.page import render
from shelfspace.reports.wording import listed
from shelfspace.study.run_ledger import Ledger
from shelfspace.study.store import Page, Store

_log = logging.getLogger("shelfspace")


def write_page(ledger: Ledger, name: str, html: str) -> None:
    """Put a page first in the report. The page of the other command stays, after it."""
    if (store := ledger.store) is None:
        return
    seeds = range(ledger.settings.seeds)
    runs = {by.name: len(ledger.problems) * len(by.seeds(seeds)) for by in ledger.candidates}
    try:
        if earlier := store.page(name):
            _keep_if_fuller(store, earlier, runs)
        write_pages(store.report, store.add_page(name, html, runs))
    except InputError as error:
        ledger.report_fault = error


def _keep_if_fuller(store: Store, earlier: Page, runs: dict[str, int]) -> None:
    lacking = [solver for solver, number in (earlier.runs or {}).items() if runs.get(solver, 0) < number]
    if lacking or earlier.runs is None:
        paths = (store.folder / f"report-{number}.html" for number in count(1))
        path = next(path for path in paths if not path.exists())
        write_pages(path, [earlier])
        more = f", which has more runs of {listed(lacking, 6)}," if lacking else ""
        _log.warning("The earlier %s%s is kept as %s", earlier.name.lower(), more, path)


def write_pages(path: Path, pages: Iterable[Page]) -> None:
    shown = [(page.name, Markup(page.html), page.finished) for page in pages]
    write_text(path, render("shelfspace.study.report", "study.html", pages=shown))
