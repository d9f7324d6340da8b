"""Running a policy's mixed jobs solver by solver, so that a chain keeps its shortcuts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from shelfspace.extending.spec import Spec
from shelfspace.model.arrays import Ints
from shelfspace.model.chain import Chain, Groups
from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Job, Outcome
from shelfspace.running.runner import Runner

#: Solvers with fewer jobs share one call, which keeps all workers busy.
_MANY = 200


def run_by_solver(
    runner: Runner, problems: Sequence[Problem], jobs: Sequence[Job]
) -> Iterator[tuple[int, Outcome]]:
    """As `runner.run`."""
    by_solver: dict[Spec, list[int]] = {}
    for number, job in enumerate(jobs):
        by_solver.setdefault(job.spec, []).append(number)
    rest = []
    for numbers in by_solver.values():
        if isinstance(problems, Chain) and len(numbers) >= _MANY:
            part = _part(problems, [jobs[number].problem for number in numbers])
            own = [replace(jobs[number], problem=place) for place, number in enumerate(numbers)]
            yield from ((numbers[place], outcome) for place, outcome in runner.run(part, own))
        else:
            rest += numbers
    rest.sort()
    yield from ((rest[place], outcome) for place, outcome in runner.run(problems, [jobs[k] for k in rest]))


def _part(chain: Chain, indices: list[int]) -> Chain:
    return replace(
        chain,
        keys=[chain.keys[index] for index in indices],
        products=_groups(chain.products, indices),
        shelves=_groups(chain.shelves, indices),
        demand=[chain.demand[index] for index in indices] if isinstance(chain.demand, list) else chain.demand,
    )


def _groups(groups: Groups, indices: list[int]) -> Groups:
    counts = np.diff(groups.starts)[indices]
    starts = np.r_[0, counts.cumsum()]
    rows = np.arange(starts[-1]) + (groups.starts[indices] - starts[:-1]).repeat(counts)
    return Groups({name: _taken(column, rows) for name, column in groups.columns.items()}, starts)


def _taken(column: Any, rows: Ints) -> Any:
    return tuple(column[row] for row in rows.tolist()) if isinstance(column, tuple) else column[rows]
