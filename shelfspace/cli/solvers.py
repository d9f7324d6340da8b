from dataclasses import asdict

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import Format


def solvers(style: flags.FormatFlag = Format.TABLE, plugins: flags.Plugins = None) -> None:
    """List the solvers, with their packages, features and options."""
    from shelfspace.extending.spelling import value_text
    from shelfspace.reports.text import json_text, printable

    listed = shelfspace.solvers(plugins or ())
    if style is Format.JSON:
        print(json_text({"solvers": [asdict(solver) for solver in listed]}))
        return
    rows = [
        asdict(solver)
        | {
            "features": ", ".join(solver.features),
            "options": ", ".join(f"{name}={value_text(value)}" for name, value in solver.options.items()),
        }
        for solver in listed
    ]
    if style is Format.CSV:
        import polars as pl

        from shelfspace.tables import csv_text

        print(csv_text(pl.DataFrame(rows, infer_schema_length=None)), end="")
        return
    indent = max((len(solver.name) for solver in listed), default=0) + 2
    for row in rows:
        origin = " ".join(filter(None, (row["package"], row["version"])))
        about = row["description"] if row["available"] else f"unavailable: {row['reason']}"
        print(printable(f"{row['name']:<{indent}}{about} [{origin}]"))
        for name in ("features", "options"):
            if row[name]:
                print(printable(f"{'':<{indent}}{name}: {row[name]}"))
