"""The command line. A command parses, calls one library function and prints; it imports late."""

import atexit
import gc
import logging
import os
import sys

import click

from shelfspace.cli.commands import Commands
from shelfspace.errors import Incomplete, ShelfspaceError
from shelfspace.streams import keep_every_character, reserve_stdout

app = Commands(
    (
        "solve",
        "serve",
        "inspect",
        "compare",
        "report",
        "tune",
        "select",
        "estimate",
        "backtest",
        "export",
        "solvers",
        "plugin",
        "compile",
    ),
    help="Decide how many facings each product gets, so that the fewest sales are lost.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
click.version_option(package_name="shelfspace", message="%(package)s %(version)s", help="Show the version.")(
    app
)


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
