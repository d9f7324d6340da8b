"""python -m benchmarks.blocks DATA [--peer-seconds 60]: print the tables of docs/blocks.md.

Each run has one core, and its clock leaves out imports and compilation. The core checks every plan.
"""

import argparse
from concurrent.futures import Future, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import shelfspace
from benchmarks.blocks.cp_sat import CpSat
from benchmarks.blocks.problems import BEST_KNOWN, generated, known
from shelfspace.extending.registry import load_registry
from shelfspace.running.attempt import attempt
from shelfspace.running.outcome import Job, Outcome

LIMITS = (1.0, 2.0, 10.0)
#: Products, blocks, bays and levels.
SMALL = ((6, 2, 1, 2), (8, 3, 1, 3), (10, 2, 1, 4), (10, 3, 2, 2), (12, 3, 1, 3), (12, 3, 1, 4))
#: The same, then the seed and whether all shelves have one height and depth.
LARGE = {
    "5 bays of 5 unlike levels": (500, 40, 5, 5, 1, False),
    "1 bay of 6 unlike levels": (500, 40, 1, 6, 1, False),
    "4 bays of 5 like levels": (500, 40, 4, 5, 2, True),
}


class Runs(NamedTuple):
    """One solver on one problem: for each time limit, an outcome for each seed."""

    outcomes: list[list[Outcome]]

    def above(self, reference: float | None) -> list[str]:
        medians = (median(_objective(run) for run in runs) for runs in self.outcomes)
        return [f"{it / reference - 1:+.2%}" if reference and it < 1e300 else "no plan" for it in medians]


def _objective(outcome: Outcome) -> float:
    if outcome.status in ("invalid", "error"):
        raise RuntimeError(f"{outcome.solver}: {outcome.message}")
    return float("inf") if outcome.objective is None else outcome.objective


def runs(
    make: partial[shelfspace.Problem], solver: str, limits: tuple[float | None, ...], seeds: int
) -> Runs:
    problem, spec = make(), load_registry().spec(CpSat if solver == CpSat.name else solver)
    return Runs([[attempt(problem, Job(0, spec, seed, limit)) for seed in range(seeds)] for limit in limits])


def _table(headers: list[str], rows: list[list[str]]) -> None:
    print(
        *(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows)),
        "",
        sep="\n",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that python -m benchmarks.data builds")
    parser.add_argument("--peer-seconds", type=float, default=60.0)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time; no more than there are cores")
    given = parser.parse_args()
    shelfspace.solve(known("aisle", given.data), "blocks:iterations=2")  # It compiles.
    # A process for each task, as OR-Tools and highspy each bring their own HiGHS.
    with ProcessPoolExecutor(given.jobs, max_tasks_per_child=1) as pool:

        def start(*arguments: Any) -> Future[Runs]:
            return pool.submit(runs, *arguments)

        peers = (given.peer_seconds,)
        races: dict[str, list[Future[Runs]]] = {}
        for name in BEST_KNOWN:
            make = partial(known, name, given.data)
            races[name] = [start(make, "blocks", LIMITS, given.seeds)]
            races[name] += [start(make, peer, peers, 1) for peer in ("milp", CpSat.name)]
        varied = {
            name: start(partial(known, name, given.data, True), "blocks", LIMITS, 1) for name in BEST_KNOWN
        }
        large = {
            name: start(partial(generated, *size), "blocks", (2.0, 30.0), 1) for name, size in LARGE.items()
        }
        proofs = pool.submit(_proofs)

        print("Above the best known plan:\n")
        seconds = [f"`blocks`, {limit:g} s" for limit in LIMITS]
        _table(
            ["problem", "best known", *seconds, *(f"{peer}, {peers[0]:g} s" for peer in ("HiGHS", "CP-SAT"))],
            [
                [name, f"{best:.6f}", *(cell for it in races[name] for cell in it.result().above(best))]
                for name, best in BEST_KNOWN.items()
            ],
        )
        print("Above the bound, with narrower shelves and blocks by height:\n")
        _table(["problem", *seconds], [[name, *_above_bound(it.result())] for name, it in varied.items()])
        print("Above the bound, 500 generated products in 40 blocks:\n")
        _table(["shelves", "2 s", "30 s"], [[name, *_above_bound(it.result())] for name, it in large.items()])
        _table(["products, blocks, bays, levels", "`milp`", "seconds", "`blocks` above it"], proofs.result())


def _above_bound(done: Runs) -> list[str]:
    return done.above(done.outcomes[-1][0].bound)


def _proofs() -> list[list[str]]:
    rows = []
    for seed, size in enumerate(SMALL, 100):
        [[proof]] = runs(partial(generated, *size, seed), "milp", (30.0,), 1).outcomes
        found = runs(partial(generated, *size, seed), "blocks", (None,), 5)
        rows.append([str(size)[1:-1], proof.status, f"{proof.seconds:.1f}", *found.above(proof.objective)])
    return rows
