"""How long `exact` takes to a proof, and the race to one against HiGHS and CP-SAT. It needs an idle core.

python -m benchmarks.proofs DATA_FOLDER [--only times|rules|race]
"""

import argparse
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import polars as pl

import shelfspace
from benchmarks.bays import LARGE, SMALL, bay, bays
from benchmarks.races.plain_model import by_cp_sat, by_highs
from benchmarks.races.timing import check_equal, timed
from shelfspace import Problem
from shelfspace_generated import generate, product_table, shelf_table

EXAMPLES = Path(__file__).parents[1] / "docs" / "examples"
AALTO = ("small", "medium", "large")
#: The solver was tuned on seeds below this.
FIRST_SEED = 5000
_SECONDS = 5
_Row = tuple[str, Iterable[Problem]]


def _files(data: Path, name: str) -> tuple[Path, Path]:
    if name == "aisle":
        return EXAMPLES / "aisle.csv", EXAMPLES / "aisle_shelves.csv"
    return data / "aalto" / name / "products.csv", data / "aalto" / name / "shelves.csv"


def _plain(data: Path) -> Iterator[_Row]:
    def read(name: str, substitution: float = 0.0) -> list[Problem]:
        products, shelves = _files(data, name)
        return [shelfspace.read_problem(products, shelves=shelves, substitution=substitution)]

    yield "the aisle example, 40 × 4", read("aisle")
    yield "the same, with substitution", read("aisle", 0.5)
    yield from ((f"Aalto {name}", read(name)) for name in AALTO)
    yield "bays of up to 30 × 6", bays(SMALL * 4, FIRST_SEED)
    yield "bays of 40 to 60 × 6", bays(LARGE * 4, FIRST_SEED)
    yield "bays of up to 60 × 6, with substitution", bays(SMALL + LARGE, FIRST_SEED, substitution=0.5)
    for count in (200, 2000):
        covers = enumerate((0.6, 0.8, 1.0, 1.3, 1.6), FIRST_SEED)
        shelves = [generate(count, cover=cover, seed=seed, substitution=0.5) for seed, cover in covers]
        yield f"one shelf of {count:,} products, with substitution", shelves


def _revised(products: pl.DataFrame, shelves: Path | pl.DataFrame, cap: int, *constraints: str) -> Problem:
    """With at most `cap` changes to the present plan; where there is none, to the planner's rule's."""
    if "current_facings" not in products.columns:
        present = shelfspace.solve(shelfspace.read_problem(products, shelves=shelves), "proportional")
        names = np.array([*present.problem.shelves, None])[np.asarray(present.shelves)]
        products = products.with_columns(
            current_facings=np.asarray(present.facings), current_shelf=pl.Series(names.tolist())
        )
    return shelfspace.read_problem(products, shelves=shelves, max_changes=cap, constraints=constraints)


def _ruled(data: Path) -> Iterator[_Row]:
    def own_label(seed: int, cap: int, share: str) -> Problem:
        table = product_table(200, seed) | {"brand": np.resize(["Own", "A", "B", "C"], 200)}
        shelves = pl.DataFrame(shelf_table(table))
        return _revised(pl.DataFrame(table), shelves, cap, f"share:column=brand,value=Own,{share}")

    rules = [(cap, share) for cap in (10, 40) for share in ("least=0.3", "least=0.35", "most=0.2")]
    shelves = (own_label(seed, *rule) for seed, rule in enumerate(rules, FIRST_SEED))
    yield "one shelf of 200 products, with a cap on changes and a share", shelves
    for name, caps in {"aisle": (3, 5, 10), **dict.fromkeys(AALTO, (20,))}.items():
        products, bay_file = _files(data, name)
        label = "the aisle example" if name == "aisle" else f"Aalto {name}"
        problems = [_revised(pl.read_csv(products), bay_file, cap) for cap in caps]
        yield f"{label}, at most {', '.join(map(str, caps))} changes", problems


def _times(rows: Iterable[_Row]) -> None:
    print(f"| problems | proven in {_SECONDS} s | median time | longest proof | widest gap left |")
    print("|---|--:|--:|--:|--:|")
    for label, problems in rows:
        results = [shelfspace.solve(problem, "exact", time_limit=_SECONDS) for problem in problems]
        proofs = [result.seconds for result in results if result.status == "optimal"]
        gaps = [_gap(result) for result in results if result.status != "optimal"]
        cells = (
            f"{len(proofs)} of {len(results)}",
            f"{median(result.seconds for result in results):.2g} s" if proofs else "",
            f"{max(proofs):.2g} s" if proofs else "",
            f"{max(gaps):.2%}" if gaps else "",
        )
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def _gap(result: shelfspace.Result) -> float:
    if result.objective is None or result.bound is None:
        return np.inf
    return (result.objective - result.bound) / abs(result.objective)


def _race(seconds: float) -> None:
    """A peer that runs out of time counts as if it had finished then. It is told the optimum's size."""
    peers = {"HiGHS": partial(by_highs, seconds=seconds), "CP-SAT": partial(by_cp_sat, seconds=seconds)}
    ours: list[float] = []
    theirs: dict[str, list[tuple[float, bool]]] = {name: [] for name in peers}
    for problem in bays(((20, 4), (30, 6), (50, 5)), FIRST_SEED):
        result = shelfspace.solve(problem, "exact")
        if result.status != "optimal" or not result.objective:
            raise RuntimeError(f"nothing to measure: {result}")
        ours.append(result.seconds)
        for name, peer in peers.items():
            scale = (1e3 if name == "HiGHS" else 1e8) / result.objective
            time, answer = timed(partial(peer, problem, scale=scale))
            if answer.is_proven or answer.objective < result.objective:
                check_equal(result.objective, answer.objective, 1e-6)
            theirs[name].append((min(time, seconds), answer.is_proven))
    print(f"| solver | proven in {seconds:g} s | median time | `exact` is, on the median bay |")
    print("|---|--:|--:|--:|")
    print(f"| `exact` | {len(ours)} of {len(ours)} | {median(ours):.2g} s | |")
    for name, runs in theirs.items():
        times, proofs = zip(*runs, strict=True)
        ratio = median(time / own for time, own in zip(times, ours, strict=True))
        least = "" if all(proofs) else "at least "
        print(
            f"| {name} | {sum(proofs)} of {len(runs)} | {median(times):.2g} s | {least}{ratio:.0f}× as fast |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.proofs", description=__doc__)
    parser.add_argument("data", type=Path, help="the public data folder, with aalto/")
    parser.add_argument("--only", choices=("times", "rules", "race"))
    parser.add_argument("--peer-seconds", type=float, default=10)
    given = parser.parse_args()
    if not (given.data / "aalto").is_dir():
        parser.error(f"{given.data / 'aalto'} is missing")
    shelfspace.solve(bay(20, 6, "tight", True, seed=13), "exact")  # So that every kernel is loaded.
    if given.only in (None, "times"):
        _times(_plain(given.data))
    if given.only in (None, "rules"):
        _times(_ruled(given.data))
    if given.only in (None, "race"):
        _race(given.peer_seconds)


if __name__ == "__main__":
    main()
