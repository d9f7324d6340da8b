"""How far `anneal` ends from the optimum. Its constants were chosen on other seeds than these.

python -m benchmarks.anneal_gap DATA_FOLDER [--time-limit SECONDS]
"""

import argparse
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import shelfspace
from benchmarks.bays import LARGE, SMALL, bays
from benchmarks.gaps import AALTO, aalto, aisle, objective, reference
from shelfspace_generated import generate, product_table, shelf_table

_SHARE = "share:column=brand,value=Own,least=0.35,most=0.45"


def families(data: Path) -> Iterator[tuple[str, Iterable[shelfspace.Problem]]]:
    yield "one shelf, 20 to 2,000 products", _shelves()
    yield "the same, substitution 0.5", _shelves(substitution=0.5)
    yield "bays of 10 × 3 to 30 × 6", bays(SMALL, 9000)
    yield "bays of 40 × 4 to 60 × 6", bays(LARGE, 9100)
    yield "bays of 10 × 3 to 30 × 6, substitution 0.5", bays(SMALL[::2], 9200, substitution=0.5)
    yield "bays of 40 × 4 to 60 × 6, substitution 0.5", bays(LARGE[::2], 9300, substitution=0.5)
    yield "bays with optional products", bays((SMALL + LARGE)[2::3], 9400, min_facings=2, optional=True)
    yield "1 to 6 shelves, 3 or 10 changes", _revisions({"max_changes": 3}, {"max_changes": 10})
    yield "1 to 6 shelves, a brand's share", _revisions({"constraints": [_SHARE]})
    yield "the aisle example, substitution 0 and 0.5", [aisle(), aisle(substitution=0.5)]
    yield "the three Aalto sets", [aalto(data, name) for name in AALTO]


def _shelves(**options: Any) -> Iterator[shelfspace.Problem]:
    for seed, (count, cover) in enumerate(product((20, 200, 2000), (0.5, 1.0, 1.5, 2.5)), 100):
        yield generate(count, cover=cover, seed=seed, **options)


def _revisions(*rules: dict[str, Any]) -> Iterator[shelfspace.Problem]:
    """The present plan is the greedy one for sales that have since changed by about 40%."""
    sizes = ((100, 1), (30, 3), (50, 6))
    for seed, ((count, shelves), cover, options) in enumerate(product(sizes, (0.8, 1.4), rules), 9500):
        rng, products = np.random.default_rng(seed), product_table(count, seed, sized=shelves > 1)
        layout = shelf_table(products, shelves, cover)
        before = products | {"mean_daily_sales": products["mean_daily_sales"] * rng.lognormal(0, 0.4, count)}
        present = shelfspace.solve(shelfspace.read_problem(before, shelves=layout), "greedy").table()
        products["brand"] = rng.choice(["Own", "Other"], count, p=[0.3, 0.7]).tolist()
        yield shelfspace.read_problem(products, shelves=layout, present=present, **options)


def row(problems: Iterable[shelfspace.Problem], effort: float, time_limit: float | None) -> list[str]:
    """Gaps are to the best plan known. That to the bound is the most that the true mean gap can be."""
    gaps, to_bound, proven = [], [], 0
    for problem in problems:
        known = reference(problem, effort)
        found = objective(problem, "anneal:iterations=none" if time_limit else "anneal", 0, time_limit)
        gaps.append(max(found / known.objective - 1, 0))
        to_bound.append(max(found / known.bound - 1, 0))
        proven += known.is_proven
    figures = (np.mean(gaps), np.median(gaps), max(gaps), np.mean(to_bound))
    return [str(len(gaps)), str(proven), *(f"{figure:.3%}" for figure in figures)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.anneal_gap", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with aalto/")
    parser.add_argument("--time-limit", type=float, help="use all of it, in place of the default iterations")
    parser.add_argument("--effort", type=float, default=3, help="of `exact`, for each optimum")
    arguments = parser.parse_args()
    if not (arguments.data / "aalto").is_dir():
        parser.error(f"{arguments.data / 'aalto'} is missing")
    print("| problems | number | proven | mean gap | median | worst | mean gap to the bound |")
    print("|---" + "|--:" * 6 + "|")
    for name, problems in families(arguments.data):
        print(
            "|", " | ".join([name, *row(problems, arguments.effort, arguments.time_limit)]), "|", flush=True
        )


if __name__ == "__main__":
    main()
