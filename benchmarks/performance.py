"""Run every race and write the performance page. It needs the `peers` extra and an idle machine."""

import argparse
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from shelfspace.files import write_text
from shelfspace.study.environment import cpu

RACES = ("startup", "exact", "annealing", "milp", "shelves", "scale")


def _measure(race: str, data: Path) -> dict[str, Any]:
    return import_module(f"benchmarks.races.{race}").measure(data)


def _seconds(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def _times(ratio: float) -> str:
    return f"**{ratio:,.0f}×**" if ratio >= 20 else f"**{ratio:.1f}×**"


def page(figures: dict[str, Any]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "seconds": _seconds,
        "times": _times,
        "mb": lambda size: f"{size / 1e6:,.0f} MB",
    }
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numba", "highspy", "pyomo", "ortools", "simanneal")
    )
    machine = f"{cpu()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}"
    return templates.get_template("performance.md.jinja").render(
        figures, machine=machine, cores=os.cpu_count()
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.performance", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with reference.csv and aalto/")
    parser.add_argument("--page", type=Path, help="where to write the page, in place of printing it")
    arguments = parser.parse_args()
    if not (arguments.data / "reference.csv").is_file():
        parser.error(f"{arguments.data / 'reference.csv'} is missing")
    figures: dict[str, Any] = {}
    # A process for each race: OR-Tools and highspy each bring a HiGHS, and the two cannot be loaded together.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for race in RACES:
            figures |= (measured := pool.submit(_measure, race, arguments.data).result())
            print(race, measured, file=sys.stderr, flush=True)
    if arguments.page:
        write_text(arguments.page, page(figures))
    else:
        print(page(figures))


if __name__ == "__main__":
    main()
