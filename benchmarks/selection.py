"""How much of the gap between the single best solver and the best for each problem a policy closes.

    python -m benchmarks.selection [--out DIR] [--problems 80] [--page docs/select.md]

The problems are generated, and each is a category of its own. With --out, the same command goes on after an
interruption.
"""

import argparse
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import cycle, product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import shelfspace
from shelfspace.files import write_text
from shelfspace.reports.wording import amount, duration, percent
from shelfspace.selection.result import Selection
from shelfspace.study.environment import cpu
from shelfspace_generated import generate

TIME_LIMITS = (0.05, 0.5)
SEEDS = 3
SOLVER_SETS = {
    "thesis, `pso`, `milp`": ["sa-linear", "sa-dynamic", "sa-log", "sa-tsa", "sa-tsa-linear", "pso", "milp"],
    "all": None,
}
SIZES = {"5–20": 20, "21–200": 200, "201–2,000": 2000}
#: The results stand between two of these in the page.
MARK = "<!-- benchmarks.selection -->"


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
        kind = "several shelves" if len(problem.shelves) > 1 else "one shelf"
        kind += ", with substitution" * bool(problem.substitution)
        size = next(name for name, most in SIZES.items() if len(problem.products) <= most)
        counts.setdefault(kind, {name: Counter() for name in SIZES})[size][
            chosen[problem.category] or "none"
        ] += 1
    rows = [
        [
            kind,
            *(
                ", ".join(f"`{name}` {wins}" for name, wins in cell.most_common())
                for cell in by_size.values()
            ),
        ]
        for kind, by_size in counts.items()
    ]
    return table(["kind", *(f"{size} products" for size in SIZES)], rows)


def results(problems: Sequence[shelfspace.Problem], folder: Path, jobs: int) -> str:
    # Regret is against the best solver, not the optimum, so no time goes to a reference solver.
    selections = {
        (name, limit): shelfspace.select(
            problems, solvers, seeds=SEEDS, time_limit=limit, reference=None, out=folder, jobs=jobs
        )
        for name, solvers in SOLVER_SETS.items()
        for limit in TIME_LIMITS
    }
    headers = [
        "solvers",
        "limit",
        "single best",
        "its regret",
        "the policy's",
        "misses",
        "gap closed",
        "runs",
    ]
    rows = ([name, f"{limit} s", *held_out_row(found)] for (name, limit), found in selections.items())
    parts = [
        f"On held-out categories among {len(problems)} problems, with {jobs} workers on {cpu()}:",
        table(headers, rows),
        f"The best of all solvers for each problem, at {TIME_LIMITS[-1]} s:",
        winners(problems, selections["all", TIME_LIMITS[-1]]),
    ]
    return "\n\n".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--out", type=Path, help="where to keep the runs and the report")
    parser.add_argument("--problems", type=int, default=80, help="how many problems (80)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="worker processes (one a core)")
    parser.add_argument("--page", type=Path, help="the page whose results to rewrite")
    arguments = parser.parse_args()
    if arguments.problems < 2:
        parser.error("cross-validation needs at least 2 problems")
    if arguments.page and arguments.page.read_text(encoding="utf-8").count(MARK) != 2:
        parser.error(f"{arguments.page} must have {MARK} before and after the results")
    with TemporaryDirectory() as scratch:
        text = results(varied_problems(arguments.problems), arguments.out or Path(scratch), arguments.jobs)
    print(text)
    if arguments.page:
        before, _, after = arguments.page.read_text(encoding="utf-8").split(MARK)
        write_text(arguments.page, MARK.join([before, f"\n\n{text}\n\n", after]))


if __name__ == "__main__":
    main()
