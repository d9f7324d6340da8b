from dataclasses import asdict
from typing import Any

from shelfspace.cli import flags
from shelfspace.cli.flags import Format

_HEADINGS = {"constraints": "Constraints, for --constraint:", "cost_terms": "Cost terms, for --cost:"}


def solvers(style: flags.FormatFlag = Format.TABLE, plugins: flags.Plugins = None) -> None:
    """List the solvers, constraints and cost terms, with their packages and options."""
    from shelfspace.extending.catalogue import offered
    from shelfspace.reports.text import json_text, printable

    kinds = {"solvers": "solver", "constraints": "constraint", "cost_terms": "cost term"}
    lists = {key: list(map(asdict, offered(kind, plugins or ()))) for key, kind in kinds.items()}
    if style is Format.JSON:
        print(json_text(lists))
        return
    if style is Format.CSV:
        import polars as pl

        from shelfspace.tables import csv_text

        print(csv_text(pl.DataFrame(list(map(_flat, lists["solvers"])), infer_schema_length=None)), end="")
        return
    indent = max((len(row["name"]) for rows in lists.values() for row in rows), default=0) + 2
    for key, rows in lists.items():
        if rows and key in _HEADINGS:
            print(f"\n{_HEADINGS[key]}")
        for row in map(_flat, rows):
            origin = " ".join(filter(None, (row["package"], row["version"])))
            about = row["description"] if row["available"] else f"unavailable: {row['reason']}"
            print(printable(f"{row['name']:<{indent}}{about} [{origin}]"))
            for name in ("features", "options"):
                if row[name]:
                    print(printable(f"{'':<{indent}}{name}: {row[name]}"))


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    from shelfspace.extending.spelling import value_text

    options = ", ".join(f"{name}={value_text(value)}" for name, value in row["options"].items())
    return row | {"features": ", ".join(row["features"]), "options": options}
