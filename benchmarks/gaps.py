"""What the annealers' benchmarks share: the real bays, and an optimum to measure against."""

from pathlib import Path
from typing import Any, NamedTuple

import shelfspace

_EXAMPLES = Path(__file__).parents[1] / "docs" / "examples"
AALTO = ("small", "medium", "large")


class Reference(NamedTuple):
    """The best plan and the bound of `exact`. They are equal where it proves the optimum."""

    objective: float
    bound: float
    is_proven: bool


def reference(problem: shelfspace.Problem, effort: float) -> Reference:
    result = shelfspace.solve(problem, f"exact:effort={effort}")
    if result.objective is None or result.bound is None:
        raise RuntimeError(f"nothing to measure against: {result}")
    return Reference(result.objective, result.bound, result.status == "optimal")


def objective(problem: shelfspace.Problem, solver: str, seed: int, time_limit: float | None = None) -> float:
    result = shelfspace.solve(problem, solver, seed=seed, time_limit=time_limit)
    if result.objective is None:
        raise RuntimeError(f"nothing to measure: {result}")
    return result.objective


def aisle(**options: Any) -> shelfspace.Problem:
    return shelfspace.read_problem(
        _EXAMPLES / "aisle.csv", shelves=_EXAMPLES / "aisle_shelves.csv", **options
    )


def aalto(data: Path, name: str, **options: Any) -> shelfspace.Problem:
    folder = data / "aalto" / name
    return shelfspace.read_problem(folder / "products.csv", shelves=folder / "shelves.csv", **options)
