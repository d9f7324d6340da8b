import sys
from dataclasses import asdict
from typing import Annotated

from shelfspace.cli import flags
from shelfspace.cli.commands import Commands
from shelfspace.cli.flags import Format

plugin = Commands(("new", "check"), __name__, help="Start a solver package, or check a plugin.")


def new(name: Annotated[str, flags.argument("NAME", "Such as my-solver.")]) -> None:
    """Write a package with a working solver and its tests into the folder NAME."""
    from shelfspace.scaffold.package import write_package

    for path in write_package(name):
        print(f"Wrote {path}")
    print(f'\nNext:\n  pip install -e "./{name}[test]"\n  pytest {name}\n  shelfspace solvers')


def check(
    solver: Annotated[
        str, flags.argument("SPEC", "A solver, constraint or cost term: name:option=value,...")
    ],
    style: flags.FormatFlag = Format.TABLE,
    plugins: flags.Plugins = None,
) -> None:
    """Check that a plugin keeps the rules. Exit 1 with the smallest failing problem if it does not."""
    from shelfspace.conformance.suite import run_checks
    from shelfspace.reports.text import json_text

    verdict = run_checks(solver, plugins or ())
    if style is Format.JSON:
        print(json_text({"passed": verdict.passed} | asdict(verdict)))
    elif style is Format.CSV:
        import polars as pl

        from shelfspace.tables import csv_text

        blank = dict.fromkeys(("products", "shelves", "command"))
        rows = [asdict(check) for check in verdict.checks]
        rows = [row | details for row in rows for details in [row.pop("problem") or blank]]
        print(csv_text(pl.DataFrame(rows, schema=dict.fromkeys(rows[0], pl.String))), end="")
    else:
        print(verdict)
    if not verdict.passed:
        sys.exit(1)
