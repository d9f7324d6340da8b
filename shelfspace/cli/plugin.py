from dataclasses import asdict
from typing import Annotated

import typer

from shelfspace.cli import flags
from shelfspace.cli.flags import Format

plugin = typer.Typer(help="Start a solver package, or check a plugin.", no_args_is_help=True)


@plugin.command()
def new(name: Annotated[str, typer.Argument(metavar="NAME", help="Such as my-solver.")]) -> None:
    """Write a package with a working solver and its tests into the folder NAME."""
    from shelfspace.scaffold.package import write_package

    for path in write_package(name):
        print(f"Wrote {path}")
    print(f'\nNext:\n  pip install -e "./{name}[test]"\n  pytest {name}\n  shelfspace solvers')


@plugin.command()
def check(
    solver: Annotated[
        str, typer.Argument(metavar="SPEC", help="A solver, constraint or cost term: name:option=value,...")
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
        raise typer.Exit(1)
