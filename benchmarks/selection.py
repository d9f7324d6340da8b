"""How much of the gap between the single best solver and the best for each problem a policy closes.

    python -m benchmarks.selection --out DIR [--problems 200]

The problems are generated, and each is a category of its own. Runs are kept in DIR, so the same command
goes on after an interruption, and the second set of solvers reuses the runs of the first.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import cycle, product
from pathlib import Path

import numpy as np

import shelfspace
from shelfspace.reports.wording import amount, duration, percent
from shelfspace.selection.result import Selection
from shelfspace_generated import generate

TIME_LIMITS = (0.05, 0.2, 0.5)
SEEDS = 3
SOLVER_SETS = {
    "all": None,
    "thesis, pso, milp": ["sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear", "pso", "milp"],
}
SIZES = {"5–20": 20, "21–100": 100, "101–500": 500, "501–2,000": 2000}


def varied_problems(count: int) -> list[shelfspace.Problem]:
    """Four kinds in turn, with sizes from 5 to 2,000 evenly spaced on a log scale, tight to roomy."""
    rng = np.random.default_rng(0)
    sizes = np.geomspace(5, 2000, count).round().astype(int).tolist()
    kinds = cycle(product((False, True), repeat=2))
    return [
        generate(
            size,
            cover=round(float(np.exp(rng.uniform(np.log(0.4), np.log(2.5)))), 2),
            shelves=int(rng.integers(2, min(size // 2, 8) + 1)) if several else 1,
            substitution=float(rng.choice([0.3, 0.6])) if coupled else 0.0,
            seed=seed,
        )
        for seed, (size, (several, coupled)) in enumerate(zip(sizes, kinds, strict=False))
    ]


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (headers, ["---"] * len(headers), *rows))


def held_out_row(selection: Selection) -> list[object]:
    result = next(result for result in selection.evaluation if result.held_out == "categories")
    closed = (
        "nothing to gain" if result.share_closed is None else f"{result.share_closed:.1%} ({result.measure})"
    )
    return [
        f"`{result.single_best}`",
        f"{amount(result.single_best_regret_units)} / {duration(result.single_best_regret_seconds)}",
        f"{amount(result.policy_regret_units)} / {duration(result.policy_regret_seconds)}",
        f"{result.single_best_misses} / {result.policy_misses}",
        closed,
        percent(selection.cost.fraction),
    ]


def winners(problems: Sequence[shelfspace.Problem], selection: Selection) -> str:
    """How often each solver is chosen, by the problems' features and size."""
    chosen = {choice.category: choice.solver for choice in selection.choices}
    counts: dict[str, dict[str, Counter[str]]] = {}
    for problem in problems:
        kind = ", ".join(sorted(problem.features)) or "one shelf"
        size = next(name for name, most in SIZES.items() if len(problem.products) <= most)
        counts.setdefault(kind, {name: Counter() for name in SIZES})[size][
            chosen[problem.category] or "none"
        ] += 1
    rows = [
        [
            kind,
            *(", ".join(f"{name} {wins}" for name, wins in cell.most_common()) for cell in by_size.values()),
        ]
        for kind, by_size in counts.items()
    ]
    return table(["features", *(f"{size} products" for size in SIZES)], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--out", type=Path, required=True, help="where the runs are kept")
    parser.add_argument("--problems", type=int, default=200, help="how many problems (200)")
    parser.add_argument("--jobs", type=int, help="worker processes (one for each core)")
    arguments = parser.parse_args()
    if arguments.problems < 2:
        parser.error("cross-validation needs at least 2 problems")
    problems = varied_problems(arguments.problems)
    # Regret is against the best solver, not the optimum, so no time goes to a reference solver.
    selections = {
        (name, limit): shelfspace.select(
            problems,
            solvers,
            seeds=SEEDS,
            time_limit=limit,
            reference=None,
            out=arguments.out,
            jobs=arguments.jobs,
        )
        for limit in TIME_LIMITS
        for name, solvers in SOLVER_SETS.items()
    }
    print(f"## Held-out categories, {len(problems)} generated problems\n")
    headers = ["solvers", "limit", "single best", "its regret (units a day / time)", "policy's regret"]
    headers += ["misses (single best / policy)", "gap closed", "share of runs"]
    print(
        table(
            headers,
            ([name, f"{limit} s", *held_out_row(found)] for (name, limit), found in selections.items()),
        )
    )
    for (name, limit), selection in selections.items():
        print(f"\n## Winners and rules: {name}, {limit} s\n\n{winners(problems, selection)}\n")
        rules = (
            [" and ".join(rule.when) or "always", rule.solver, rule.reason] for rule in selection.policy.rules
        )
        print(table(["when", "solver", "reason"], rules))


if __name__ == "__main__":
    main()
