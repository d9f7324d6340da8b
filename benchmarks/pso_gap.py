"""The gap of `pso` to the proven optimum on generated shelves of the thesis's sizes.

python -m benchmarks.pso_gap [--seeds N] [--solver SPEC]

Each of 5, 10 and 20 products gets 5, 10 and 20 of shelf width, with 5 days to delivery. Facings are 3.7
wide, or of mixed widths around that. Each seed draws new products and seeds the solver.
"""

import argparse
from itertools import product

import numpy as np

import shelfspace
from shelfspace_generated import product_table


def shelf(count: int, space: int, mixed: bool, seed: int) -> shelfspace.Problem:
    table = product_table(count, seed)
    widths = (table["width"] * 3.7 / 9).round(1) if mixed else np.full(count, 3.7)
    table |= {"width": widths, "days_to_delivery": np.full(count, 5)}
    return shelfspace.read_problem(table, shelf_width=count * space)


def gap(problem: shelfspace.Problem, solver: str, seed: int) -> float:
    reference, result = shelfspace.solve(problem, "milp"), shelfspace.solve(problem, solver, seed=seed)
    if reference.status != "optimal" or reference.objective is None or result.objective is None:
        raise SystemExit(f"milp ended {reference.status} and {solver} ended {result.status}")
    return result.objective / reference.objective - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--solver", default="pso")
    arguments = parser.parse_args()
    print("| widths | products | runs | mean gap | worst gap |\n|---|---|---|---|---|")
    for mixed, count in product((False, True), (5, 10, 20)):
        gaps = [
            gap(shelf(count, space, mixed, seed), arguments.solver, seed)
            for space, seed in product((5, 10, 20), range(arguments.seeds))
        ]
        cells = ("mixed" if mixed else "3.7", count, len(gaps), f"{np.mean(gaps):.4%}", f"{max(gaps):.4%}")
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
