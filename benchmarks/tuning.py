"""`grid`: 50 trials of `tune` against a grid of 500. `thesis`: what `tune` finds for the five variants.

Both run on the thesis's nine generated cases, with budgets in iterations: no figure depends on a clock.
"""

import argparse
from itertools import product
from typing import Any

import numpy as np

import shelfspace
from benchmarks.thesis.cases import SPACES, stand_in
from shelfspace.reports.markup import markdown_table
from shelfspace.reports.wording import percent
from shelfspace.selection.search import Search
from shelfspace.study.opening import open_study
from shelfspace.study.ranges import Range

PROBLEMS = [stand_in(count, space).problem for count in (5, 10, 20) for space in SPACES]
VARIANTS = (
    "sa-linear:t0=0.001..10",
    "sa-dynamic:t0=0.001..10",
    "sa-log:c=0.001..10",
    "sa-tsa:t0=0.001..100,ka=0.001..100",
    "sa-tsa-linear:t0=0.001..10,ka=0.001..100",
)
#: Each SPEC with the grid's points along each of its ranges: 529 and 512 settings.
RACES = {VARIANTS[3]: 23, f"{VARIANTS[4]},keep=last|best": 16}


def _held_out(indices: list[int], solvers: list[str], seeds: int) -> dict[str, dict[str, Any]]:
    runs = shelfspace.compare([PROBLEMS[index] for index in indices], solvers, seeds=seeds, reference="exact")
    return {row["solver"]: row for row in shelfspace.summarize(runs).to_dicts()}


def thesis() -> str:
    rows = []
    for spec in VARIANTS:
        tuning = shelfspace.tune(PROBLEMS, spec, seeds=4, reference="exact")
        solvers = [tuning.best.solver, str(tuning.best.default_solver)]
        summary = _held_out(sorted(set(tuning.runs["problem"])), solvers, seeds=30)
        rows.append([spec, solvers[0], *(percent(summary[solver]["mean_gap"]) for solver in solvers)])
    return markdown_table(["searched", "found", "its gap", "the thesis's choice"], rows)


def grid() -> str:
    rows = []
    for spec, points in RACES.items():
        tuning = shelfspace.tune(PROBLEMS, spec, iterations=3000, seeds=4, reference="exact")
        held_out = sorted(set(tuning.runs["problem"]))
        ledger = open_study(PROBLEMS, spec, {"iterations": 3000, "seeds": 4, "reference": "exact"})
        (space,) = ledger.spaces
        axes = [
            list(map(values.text, np.geomspace(values.low, values.high, points).tolist()))
            if isinstance(values, Range)
            else values
            for values in space.searched.values()
        ]
        settings = [space.spec(dict(zip(space.searched, values, strict=True))) for values in product(*axes)]
        with ledger:
            search = Search(ledger, [index for index in range(len(PROBLEMS)) if index not in held_out])
            rival = min(map(ledger.candidate, settings), key=lambda by: search.score(by, search.seeds)).text
        solvers = [tuning.best.solver, rival, str(tuning.best.default_solver)]
        summary = _held_out(held_out, solvers, seeds=100)
        for method, solver in zip(
            ("50 trials", f"grid of {len(settings)}", "defaults"), solvers, strict=True
        ):
            mean, low, high = (percent(summary[solver][f"mean_gap{end}"]) for end in ("", "_low", "_high"))
            rows.append(
                [
                    solver.replace(",iterations=3000", "").replace(":iterations=3000", ""),
                    method,
                    mean,
                    f"{low}–{high}",
                ]
            )
    return markdown_table(["setting", "from", "mean gap", "95% interval"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["grid", "thesis"])
    print(grid() if parser.parse_args().what == "grid" else thesis())
