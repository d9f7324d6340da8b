"""Saving plans in the format of a file's ending."""

import os

from shelfspace.files import atomic_path, check_target, write_text
from shelfspace.running.results import Results
from shelfspace.tables import write_table

ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet", ".json", ".html", ".svg")


def write_plans(results: Results, path: str | os.PathLike[str]) -> None:
    ending = check_target(path, ENDINGS)
    if ending == ".json":
        from shelfspace.reports.plan_json import json_parts

        with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8") as file:
            file.writelines(json_parts(results))
    elif ending in (".html", ".svg"):
        from shelfspace.reports import planogram

        write_text(path, planogram.html(results) if ending == ".html" else planogram.svg(results))
    else:
        write_table(results.table(), path)
