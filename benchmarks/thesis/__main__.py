"""Repeat the thesis's study against the true optimum: print its tables, and write its runs and figures."""

import argparse
from pathlib import Path

import polars as pl

from benchmarks.thesis.cases import cases
from benchmarks.thesis.figures import write_figures
from benchmarks.thesis.runs import run_all
from benchmarks.thesis.tables import tables
from shelfspace.files import atomic_path


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.thesis", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with reference.csv and aalto/")
    parser.add_argument("--out", type=Path, default=Path("thesis-study"), help="for runs.csv and the figures")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--redraw", action="store_true", help="use the runs.csv that is there")
    arguments = parser.parse_args()
    stored = arguments.out / "runs.csv"
    if not (needed := stored if arguments.redraw else arguments.data / "reference.csv").is_file():
        parser.error(f"{needed} is missing")
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    if not arguments.redraw:
        arguments.out.mkdir(parents=True, exist_ok=True)
        with atomic_path(stored) as path:
            run_all(list(cases(arguments.data)), arguments.seeds).write_csv(path)
    runs = pl.read_csv(stored)
    print(*tables(runs), sep="\n")
    write_figures(runs, arguments.out)


if __name__ == "__main__":
    main()
