"""Stored runs as a frame, a report, figures and tables."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import polars as pl

from shelfspace.errors import InputError, unknown_name
from shelfspace.files import check_writable
from shelfspace.study.comparison import Comparison
from shelfspace.study.store import REPORT_NAME, Page, now
from shelfspace.study.stored.folder import read_folder
from shelfspace.study.stored.merging import comparison_of, merge
from shelfspace.study.stored.record import Record

Names = str | Iterable[str] | None
FIGURE_KINDS = ("pdf", "svg", "png")
_log = logging.getLogger("shelfspace")


def read_runs(*folders: str | os.PathLike[str]) -> pl.DataFrame:
    """The runs that studies stored in these folders, merged by `problem_id`, as `compare` returns them."""
    comparison, _ = _load(folders)
    for caution in comparison.cautions:
        _log.warning("%s", caution)
    return comparison.runs


def report(
    *folders: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    figures: Names = None,
    format: str = "table",
    solvers: Names = None,
    categories: Names = None,
    stores: Names = None,
) -> str:
    """Merge the runs stored in these folders, and return their summary. No solver runs.

    - `out`: the folder for report.html and the figures. One whole study is redrawn in its own.
    - `figures`: any of "pdf", "svg" and "png".
    - `format`: "table", "json", "csv", "markdown" or "latex".
    - `solvers`, `categories`, `stores`: keep only these. A solver's name stands for all of its SPECs.
    """
    from shelfspace.study.report.file import write_pages
    from shelfspace.study.report.page import comparison_page
    from shelfspace.study.report.text import STYLES, comparison_text

    kinds = _listed(figures)
    for what, name, known in (("format", format, STYLES), *(("figure", k, FIGURE_KINDS) for k in kinds)):
        if name not in known:
            raise InputError(unknown_name(what, name, known))
    filters = _listed(solvers), _listed(categories), _listed(stores)
    comparison, pages = _load(folders, *filters)
    is_whole = len(folders) == 1 and not any(filters)
    if out is None and is_whole and Path(folders[0]).is_dir() and _is_writable(Path(folders[0])):
        out = folders[0]
    if out is None and kinds:
        raise InputError("Name a folder for the figures with --out")
    written = ""
    if out is not None:
        others = [page for page in pages if page.name != "Comparison" and is_whole]
        write_pages(
            Path(out, REPORT_NAME), [Page("Comparison", comparison_page(comparison), now(), None), *others]
        )
        written = f"Report: {Path(out, REPORT_NAME)}"
        if kinds:
            from shelfspace.study.report.figures import write_figures

            paths = write_figures(comparison, Path(out, "figures"), kinds)
            written += (
                f"\nFigures in {Path(out, 'figures')}: {', '.join(path.name for path in paths) or 'none'}"
            )
    for caution in comparison.cautions:
        _log.warning("%s", caution)
    return comparison_text(comparison, format, written)


def _is_writable(folder: Path) -> bool:
    try:
        check_writable(folder / REPORT_NAME)
    except InputError:
        return False
    return True


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))


def _load(
    paths: Sequence[str | os.PathLike[str]],
    solvers: Sequence[str] = (),
    categories: Sequence[str] = (),
    stores: Sequence[str] = (),
) -> tuple[Comparison, list[Page]]:
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError('Name the folders of one or more studies, as in read_runs("study", "more")')
    folders = [read_folder(path) for path in paths]
    records = merge(folders)
    if not (shown := [record for record in records if record.role == "compared"]):
        raise InputError(f"{', '.join(map(str, paths))}: no run has been stored yet")
    shown = _only(shown, "solver", solvers, lambda r: (r.by.name, r.by.text, r.by.name.partition(":")[0]))
    shown = _only(shown, "category", categories, lambda record: (record.problem.category,))
    shown = _only(shown, "store", stores, lambda record: (record.problem.store,))
    cautions = [caution for folder in folders for caution in folder.cautions]
    return comparison_of(records, shown, cautions), folders[0].pages


def _only(
    records: list[Record], what: str, wanted: Sequence[str], names: Callable[[Record], tuple[str | None, ...]]
) -> list[Record]:
    if not wanted:
        return records
    known = {name for record in records for name in names(record) if name}
    for name in wanted:
        if name not in known:
            cause = unknown_name(what, name, known) if known else f"they name no {what}"
            raise InputError(f"Among the stored runs, {cause}")
    return [record for record in records if not {*wanted}.isdisjoint(names(record))]
