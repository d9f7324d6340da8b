"""How far `anneal` ends from the optimum, on generated shelves and on the Aalto sets.

python -m benchmarks.anneal_gap DATA_FOLDER
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

import shelfspace
from shelfspace_generated import generate

COUNTS = (20, 200, 2000)
#: The delivery cycles of mean demand that the shelves hold.
COVERS = (0.5, 1.0, 1.5, 2.5)
SEEDS = range(100, 105)


def objective(problem: shelfspace.Problem, solver: str, seed: int = 0) -> float:
    result = shelfspace.solve(problem, solver, seed=seed)
    if result.objective is None or (solver == "exact" and result.status != "optimal"):
        raise RuntimeError(f"nothing to measure: {result}")
    return result.objective


def one_shelf() -> None:
    print("| products | " + " | ".join(f"cover {cover:g}" for cover in COVERS) + " | all | worst |")
    print("|--:" * (len(COVERS) + 3) + "|")
    for count in COUNTS:
        gaps = np.array([[_gap(count, cover, seed) for seed in SEEDS] for cover in COVERS])
        cells = " | ".join(f"{max(gap, 0):.4%}" for gap in (*gaps.mean(axis=1), gaps.mean(), gaps.max()))
        print(f"| {count:,} | {cells} |")


def _gap(count: int, cover: float, seed: int) -> float:
    problem = generate(count, cover=cover, seed=seed)
    return objective(problem, "anneal", seed) / objective(problem, "exact") - 1


def several_shelves(data: Path) -> None:
    print("| Aalto set | `anneal` | the MILP's plan | the MILP's bound |\n|---|--:|--:|--:|")
    for row in pl.read_csv(data / "reference.csv").filter(kind="best_known").iter_rows(named=True):
        products = data / row["products"]
        problem = shelfspace.read_problem(products, shelves=products.with_name(row["shelves"]))
        mean = np.mean([objective(problem, "anneal", seed) for seed in SEEDS])
        print(f"| {products.parent.name} | {mean:.4f} | {row['objective']:.4f} | {row['bound']:.4f} |")


def substitution() -> None:
    print("| products | `anneal` | `sa-linear` | the optimum that ignores substitution |\n|--:|--:|--:|--:|")
    for count in COUNTS:
        rows = []
        for seed in SEEDS:
            problem = generate(count, seed=seed, substitution=0.5)
            ignoring = shelfspace.solve(problem.without_substitution(), "exact").facings
            found = [objective(problem, solver, seed) for solver in ("anneal", "sa-linear")]
            rows.append([*found, problem.objective(np.asarray(ignoring))])
        print(f"| {count:,} | " + " | ".join(f"{mean:.3f}" for mean in np.mean(rows, axis=0)) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.anneal_gap", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with reference.csv and aalto/")
    data = parser.parse_args().data
    if not (data / "reference.csv").is_file():
        parser.error(f"{data / 'reference.csv'} is missing")
    one_shelf()
    print()
    several_shelves(data)
    print()
    substitution()


if __name__ == "__main__":
    main()
