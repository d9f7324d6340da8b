"""The files that a planner takes away."""

import io
import math
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from shelfspace.errors import InputError, command_line
from shelfspace.options.problems import ProblemOptions
from shelfspace.plans.insights import plan_of
from shelfspace.plans.result import Result
from shelfspace.reading.extracts import Extract
from shelfspace.reading.problems import read_problem
from shelfspace.tables import write_table
from shelfspace.web.jobs.planning import Subject, plan, tables

Download = Literal["plan.xlsx", "plan.csv", "changes.xlsx", "changes.csv", "planogram.html", "tables.zip"]
#: These go along as they came.
_UNEDITED = ("sales", "promotions")


def download(subject: Subject, what: Download) -> bytes:
    result = plan(subject)
    with TemporaryDirectory(dir="..") as scratch:
        if what == "tables.zip":
            return _archive(tables(subject), result, Path(scratch))
        (result.write_changes if what.startswith("changes") else result.write)(path := Path(scratch, what))
        return path.read_bytes()


def command(extract: Extract) -> str:
    """What gives the same plan, in the folder of the edited tables."""
    options, kinds = {**_names(extract), **extract.options}, ProblemOptions.flags()
    words = ["shelfspace", "solve", options.pop("products")]
    words += [word for path in options.pop("plugins", ()) for word in ("--plugin", path)]
    for name, value in options.items():
        words += kinds[name].words(ProblemOptions.spelling(name), value)
    return command_line([*words, "-o", "plan.xlsx"])


def _names(extract: Extract) -> dict[str, str]:
    """Workbooks, as their numbers mean the same whatever `--decimal` says of the sales."""
    taken, lead = {str(extract.options.get(kind)).casefold() for kind in _UNEDITED}, "edited"
    while any(name.startswith(f"{lead}_") for name in taken):
        lead += "2"
    return {kind: f"{lead}_{kind}.xlsx" for kind in extract.tables}


def _archive(extract: Extract, result: Result, folder: Path) -> bytes:
    paths = {kind: folder / name for kind, name in _names(extract).items()}
    for kind, path in paths.items():
        write_table(extract.tables[kind], path)
    _check({**extract.options, **paths}, result)
    unedited = {Path(extract.options[kind]) for kind in _UNEDITED if kind in extract.options}
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for path in (*paths.values(), *unedited):
            archive.write(path, path.name)
        archive.writestr("command.txt", command(extract) + "\n")
    return content.getvalue()


def _check(keywords: dict[str, Any], result: Result) -> None:
    """The files must read as the problem on the page."""
    saved, shown = read_problem(keywords.pop("products"), **keywords), result.problem
    is_same = (
        (saved.products, saved.shelves) == (shown.products, shown.shelves)
        and (saved.shelf_max_facings == shown.shelf_max_facings).all()
        and math.isclose(saved.objective(*plan_of(result)), result.objective or 0, abs_tol=1e-12)
    )
    if not is_same:
        raise InputError(
            "The edited tables would not give this plan again, so they are not saved. The plan can be."
        )
