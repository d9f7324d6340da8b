"""The table and the plot of docs/demand.md. It needs the `peers` extra, and takes about half an hour."""

import argparse
import json
import logging
import sys
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.demand.measures import MODELS, fitting_ratio, measure
from benchmarks.demand.sets import sales_sets
from shelfspace.files import write_text

Figures = dict[str, dict[str, float]]
_COLUMNS = {
    "saving": "{forecast:z.1%}",
    "predicted / realised": "{predicted:.2f}",
    "in range": "{in range:.0%} ({normal in range:.0%})",
    "capped, unmarked": "{unmarked:z.1%} ({unmarked predicted:.2f})",
    "capped, marked": "{marked:z.1%} ({marked predicted:.2f})",
    "monthly": "{monthly:z.1%}",
    "monthly, calendar": "{calendar:z.1%}",
    "monthly, false calendar": "{false calendar:z.1%}",
}


def table(figures: Figures) -> str:
    lines = [f"| sales | {' | '.join(_COLUMNS)} |", "|---|" + "--:|" * len(_COLUMNS)]
    for name, row in figures.items():
        cells = (
            cell.format_map(row) if "calendar" in row or "calendar" not in cell else ""
            for cell in _COLUMNS.values()
        )
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)


def plot(figures: Figures, path: Path) -> None:
    figure = Figure((8, 3.6), layout="constrained")
    axes = figure.subplots()
    for place, (model, marker) in enumerate(zip(MODELS, "osD^", strict=True)):
        savings = [100 * row[model] for row in figures.values()]
        rows = [row + 0.14 * (place - 1.5) for row in range(len(figures))]
        axes.scatter(savings, rows, marker=marker, label=model, s=32 if place else 70, zorder=2)
    for row in range(0, len(figures), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    axes.axvline(0, color="0.5", linewidth=1, zorder=1)
    axes.set_yticks(range(len(figures)), list(figures))
    axes.set(xlabel="lost units saved against space to sales, %", ylim=(len(figures) - 0.5, -0.5))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(MODELS), frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.demand", description=__doc__)
    parser.add_argument("folder", type=Path, help="the public data, with its sales/ folder")
    parser.add_argument(
        "--only", action="append", choices=list(sales_sets(Path())), help="one set; repeatable"
    )
    parser.add_argument("--store", type=Path, help="a JSON file that keeps every figure, and resumes a run")
    parser.add_argument("--plot", type=Path, help="where to save the plot")
    arguments = parser.parse_args()
    logging.getLogger("shelfspace").setLevel(logging.ERROR)
    store, sets = arguments.store, sales_sets(arguments.folder)
    figures: Figures = json.loads(store.read_text()) if store and store.exists() else {}
    for name in arguments.only or sets:
        if name not in figures:
            sales = sets[name]()
            figures[name] = measure(sales) | {"fitting ratio": fitting_ratio(sales)}
            print(name, {key: round(value, 3) for key, value in figures[name].items()}, file=sys.stderr)
            if store:
                write_text(store, json.dumps(figures, indent=1))
    figures = {name: figures[name] for name in sets if name in figures}
    print(table(figures))
    if arguments.plot:
        plot(figures, arguments.plot)


if __name__ == "__main__":
    main()
