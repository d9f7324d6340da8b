"""`sa-linear` against simanneal, and `anneal` against the best of the thesis's variants."""

import random
from pathlib import Path
from statistics import mean, median
from typing import Any

from simanneal import Annealer

import shelfspace
from benchmarks.races.timing import Race, check_equal, solved, timed
from shelfspace_generated import generate

_VARIANTS = ("sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear")
_ITERATIONS = 1_000_000
_SEEDS = range(3)


class Shelf(Annealer):
    """The thesis's moves as simanneal's docs advise: a list copied by slice, and a move that returns ΔE."""

    copy_strategy = "slice"
    Tmax, Tmin, steps, updates = 0.1, 1e-3, _ITERATIONS, 0

    def __init__(self, problem: shelfspace.Problem) -> None:
        self.rows = [problem.cost_table.row(product).tolist() for product in range(len(problem.products))]
        self.widths = problem.widths.tolist()
        # The width left is the state's last entry, so that a rejected move restores it.
        super().__init__([0] * len(self.rows) + [problem.shelf_width])

    def move(self) -> float:
        state = self.state
        while True:
            draw = int(random.random() * 2 * len(self.rows))
            product, step = draw >> 1, (draw & 1) * 2 - 1
            row, old = self.rows[product], state[product]
            if 0 <= old + step < len(row) and step * self.widths[product] <= state[-1]:
                state[product] += step
                state[-1] -= step * self.widths[product]
                return row[old + step] - row[old]

    def energy(self) -> float:
        return sum(row[count] for row, count in zip(self.rows, self.state, strict=False))


def measure(data: Path) -> dict[str, Any]:
    pairs = []
    for seed in range(5):
        problem = generate(20, seed=seed)
        random.seed(seed)
        peer, (state, _) = timed(Shelf(problem).anneal)
        ours, objective = solved(problem, f"sa-linear:iterations={_ITERATIONS}", repeats=5)
        check_equal(objective, problem.objective(state[:-1]), 0.15)  # Two random walks agree only roughly.
        pairs.append((ours, peer))
    races = [_time_to_match(generate(200, seed=seed)) for seed in range(5)]
    return {
        "sa_linear": Race.of(pairs),
        "anneal": Race.of([(whole, peer) for whole, _, peer, _ in races]),
        "anneal_from_table": Race.of([(search, peer) for _, search, peer, _ in races]),
        "variant_gap": median(gap for *_, gap in races),
    }


def _time_to_match(problem: shelfspace.Problem) -> tuple[float, float, float, float]:
    """`anneal`'s seconds with and without building the cost table, then the best variant's and its gap."""

    def average(spec: str, repeats: int = 1) -> tuple[float, float]:
        times, objectives = zip(*(solved(problem, spec, repeats, seed) for seed in _SEEDS), strict=True)
        return median(times), mean(objectives)

    runs = [average(f"{variant}:iterations={_ITERATIONS}") for variant in _VARIANTS]
    peer, target = min(runs, key=lambda run: run[1])
    specs = (f"anneal:iterations={10**power}" for power in range(7))
    spec = next(spec for spec in specs if average(spec)[1] <= target)
    whole = average(spec, 7)[0]
    problem.cost_table  # noqa: B018 - Later runs find it cached.
    return whole, average(spec, 7)[0], peer, target / solved(problem, "exact")[1] - 1
