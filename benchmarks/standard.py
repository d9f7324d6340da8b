"""What ships with the standard suite: `references` proves optima and bounds, `solvers` runs ours.

Both rewrite plugins/shelfspace_generated/standard.json, and `solvers` the table in docs/standard.md.
"""

import argparse
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

import shelfspace
from shelfspace.reports.markup import markdown_table
from shelfspace.study.comparing import run_comparison
from shelfspace.study.environment import cpu
from shelfspace.study.facts import Known, problem_id
from shelfspace.study.opening import open_study
from shelfspace.study.report import league
from shelfspace_generated import standard

PAGE = Path(__file__).parents[1] / "docs" / "standard.md"
TIME_LIMIT, SEEDS = 0.5, 2
#: With blocks, only `milp` gives a proof, and only for so few products.
_MOST_FOR_MILP = 12


def references(seconds: float, only: str) -> None:
    """An entry that is proven stays, and any other can only improve."""
    problems = {problem_id(problem): problem for problem in standard.problems()}
    known = standard.known()
    for key, problem in problems.items():
        name, entry = str(problem.category), known.get(key)
        if only not in name or (entry and problem.is_optimal(entry["objective"], entry["bound"])):
            continue
        result = _reference(problem, seconds)
        print(
            f"{name}: {result.status}, {result.objective} against {result.bound}",
            result.message or "",
            flush=True,
        )
        if result.objective is not None and result.bound is not None:
            entry = known.setdefault(key, {"name": name, "family": re.sub(r" \d.*", "", name)})
            entry["solver"] = result.solver.partition(":")[0]
            entry["objective"] = min(result.objective, entry.get("objective", result.objective))
            entry["bound"] = max(result.bound, entry.get("bound", result.bound))
            _save({key: known[key] for key in problems if key in known})
    if lacking := [str(problem.category) for key, problem in problems.items() if key not in known]:
        raise SystemExit(f"Without a reference: {'; '.join(lacking)}")


def _reference(problem: shelfspace.Problem, seconds: float) -> shelfspace.Result:
    if not problem.blocks:
        return shelfspace.solve(problem, f"exact:effort={seconds / 2}")
    if len(problem.products) <= _MOST_FOR_MILP:
        return shelfspace.solve(problem, "milp:patience=none")
    return shelfspace.solve(problem, "blocks", time_limit=seconds)


def solvers() -> None:
    options = {"seeds": SEEDS, "time_limit": TIME_LIMIT}
    comparison = run_comparison(open_study("standard", None, options))
    known, objective = standard.known(), pl.col("objective")
    means = (
        comparison.runs.filter(pl.col("status") != "unsupported")
        .group_by("problem_id", "solver", maintain_order=True)
        .agg(pl.when(objective.null_count() == 0).then(objective.mean()))
    )
    for key, entry in known.items():
        entry["time_limit"] = TIME_LIMIT
        entry["results"] = dict(means.filter(problem_id=key).drop("problem_id").rows())
    _save(known)
    cases = {
        index: replace(case, problem=replace(case.problem, known=Known.of(known[case.problem.problem_id])))
        for index, case in comparison.cases.items()
    }
    table = markdown_table(*league.table(replace(comparison, cases=cases)))
    method = (
        f"Mean gaps over {SEEDS} seeds, with default options and at most {TIME_LIMIT:g} s a run, on {cpu()}:"
    )
    start, end = "<!-- benchmarks.standard -->", "<!-- end -->"
    above, _, rest = PAGE.read_text(encoding="utf-8").partition(start)
    PAGE.write_text(f"{above}{start}\n{method}\n\n{table}\n\n{end}{rest.partition(end)[2]}", encoding="utf-8")
    print(table)


def _save(known: dict[str, Any]) -> None:
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in known.items())
    standard.KNOWN.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["references", "solvers"])
    parser.add_argument("--seconds", type=float, default=10, help="for each reference that is not yet proven")
    parser.add_argument("--only", default="", help="the references of problems with this in their name")
    given = parser.parse_args()
    references(given.seconds, given.only) if given.what == "references" else solvers()
