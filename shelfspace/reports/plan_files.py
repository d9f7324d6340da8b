"""Saving plans in the format of a file's ending."""

import os
from collections.abc import Iterable
from pathlib import Path

from shelfspace.errors import InputError, unknown_name
from shelfspace.files import atomic_path, write_text
from shelfspace.running.results import Results
from shelfspace.tables import write_table

_ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet", ".json", ".html", ".svg")


def check_target(path: str | os.PathLike[str], inputs: Iterable[str | None] = ()) -> str:
    """Return the ending, or refuse before any work is done."""
    target = Path(path)
    if (ending := target.suffix.lower()) not in _ENDINGS:
        raise InputError(f"{path}: {unknown_name('file ending', ending, _ENDINGS)}")
    if target.exists() and any(name and Path(name).exists() and target.samefile(name) for name in inputs):
        raise InputError(f"{path}: this is one of the input files; choose another name for the output")
    return ending


def write_plans(results: Results, path: str | os.PathLike[str]) -> None:
    ending = check_target(path)
    if ending == ".json":
        from shelfspace.reports.plan_json import json_parts

        with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8") as file:
            file.writelines(json_parts(results))
    elif ending in (".html", ".svg"):
        from shelfspace.reports import planogram

        write_text(path, planogram.html(results) if ending == ".html" else planogram.svg(results))
    else:
        write_table(results.table(), path)
