"""The command line. A command parses, calls one library function and prints; it imports late."""

import atexit
import gc
import logging
import os
import sys

import typer

import shelfspace
from shelfspace.cli.backtest import backtest
from shelfspace.cli.compare import compare
from shelfspace.cli.estimate import estimate
from shelfspace.cli.export import export
from shelfspace.cli.flags import flattened
from shelfspace.cli.inspect import inspect
from shelfspace.cli.plugin import plugin
from shelfspace.cli.report import report
from shelfspace.cli.select import select
from shelfspace.cli.solve import solve
from shelfspace.cli.solvers import solvers
from shelfspace.cli.tune import tune
from shelfspace.errors import Incomplete, ShelfspaceError
from shelfspace.streams import keep_every_character, reserve_stdout

app = typer.Typer(
    help="Decide how many facings each product gets, so that the fewest sales are lost.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (solve, inspect, compare, report, tune, select, estimate, backtest, export, solvers):
    app.command()(flattened(command))
app.add_typer(plugin, name="plugin")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shelfspace {shelfspace.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    """Options follow the command's name; only --version stands alone."""


def main() -> None:
    # Most objects here come from imports and live to the end, so collecting often only slows start-up.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    # No matrix here is large, and idle BLAS threads spin on the cores that reading needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.basicConfig(format="%(message)s")
    keep_every_character(sys.stdout, sys.stderr)
    reserve_stdout()
    try:
        try:
            app(prog_name="shelfspace")
        finally:
            sys.stdout.flush()
    except ShelfspaceError as error:
        print(f"Error: {error}", file=sys.stderr)
        if isinstance(error, Incomplete) and (advice := error.advice(["shelfspace", *sys.argv[1:]])):
            print(advice, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except MemoryError as error:
        asked = f" ({error})" if str(error) else ""
        print(
            f"Error: out of memory{asked}: split the input by store or category, or lower --jobs",
            file=sys.stderr,
        )
        sys.exit(2)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            print(f"Error: {error}", file=sys.stderr)
        # Or Python would fail again, flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(2)
