"""The variants' true gaps on bays of several shelves, and under substitution.

python -m benchmarks.thesis.beyond DATA_FOLDER
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import shelfspace
from benchmarks.gaps import AALTO, aalto, aisle, objective, reference
from benchmarks.thesis.cases import CHOSEN, LINEAR, stand_in
from benchmarks.thesis.tables import markdown, percent

_LONG = "iterations=10000000"


def cases(data: Path) -> Iterator[tuple[str, shelfspace.Problem]]:
    yield "one shelf, δ = 0.5", stand_in(20, "medium", substitution=0.5).problem
    yield "aisle", aisle()
    yield "aisle, δ = 0.5", aisle(substitution=0.5)
    for name in AALTO:
        yield f"Aalto {name}", aalto(data, name)
    yield "Aalto small, δ = 0.5", aalto(data, "small", substitution=0.5)


def column(problem: shelfspace.Problem, seeds: int, effort: float) -> dict[str, str]:
    """Each set-up's mean gap to the best plan of `exact`."""
    known = reference(problem, effort)

    def gap(solver: str) -> float:
        return (
            float(np.mean([objective(problem, solver, seed) for seed in range(seeds)])) / known.objective - 1
        )

    cells = {
        "optimum": f"{known.objective:.4f}"
        if known.is_proven
        else f"{known.bound:.4f} to {known.objective:.4f}"
    }
    cells |= {f"`{setup}`": percent(gap(setup)) for setup in CHOSEN}
    lowest, best = min((gap(f"{setup},keep=best"), setup) for setup in LINEAR)
    cells["linear, the best T₀, `keep=best`"] = percent(lowest)
    cells["the same, k_max = 10⁷"] = percent(gap(f"{best},keep=best,{_LONG}"))
    return cells | {"`anneal`": percent(gap("anneal"))}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.thesis.beyond", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with aalto/")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--effort", type=float, default=5, help="of `exact`, for each optimum")
    arguments = parser.parse_args()
    if not (arguments.data / "aalto").is_dir():
        parser.error(f"{arguments.data / 'aalto'} is missing")
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    columns = {name: column(case, arguments.seeds, arguments.effort) for name, case in cases(arguments.data)}
    rows = ([label, *(cells[label] for cells in columns.values())] for label in columns["aisle"])
    print(markdown("Mean gap at k_max = 100,000", ["set-up", *columns], rows))


if __name__ == "__main__":
    main()
