"""Saving plans in the format of a file's ending."""

import os

from shelfspace.files import atomic_path, check_target, write_text
from shelfspace.plans.report.table import changes_table, changes_tables, plan_tables
from shelfspace.plans.solved import Plans
from shelfspace.reports.text import json_text
from shelfspace.tables import write_table

CHANGES_ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet", ".json")
ENDINGS = (*CHANGES_ENDINGS, ".html", ".svg")


def write_plans(plans: Plans, path: str | os.PathLike[str]) -> None:
    ending = check_target(path, ENDINGS)
    if ending == ".json":
        from shelfspace.plans.report.document import json_parts

        with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8") as file:
            file.writelines(json_parts(plans))
    elif ending in (".html", ".svg"):
        from shelfspace.plans.report import planogram

        write_text(path, planogram.html(plans) if ending == ".html" else planogram.svg(plans))
    else:
        write_table(plan_tables(plans), path)


def write_changes(plans: Plans, path: str | os.PathLike[str]) -> None:
    if check_target(path, CHANGES_ENDINGS) == ".json":
        write_text(path, json_text({"changes": changes_table(plans).to_dicts()}) + "\n")
    else:
        write_table(changes_tables(plans), path)
