"""Running a policy's mixed jobs solver by solver, so that a chain keeps its shortcuts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shelfspace.extending.spec import Spec
from shelfspace.model.chain import Chain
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
            part = problems.take([jobs[number].problem for number in numbers])
            own = [replace(jobs[number], problem=place) for place, number in enumerate(numbers)]
            yield from ((numbers[place], outcome) for place, outcome in runner.run(part, own))
        else:
            rest += numbers
    rest.sort()
    yield from ((rest[place], outcome) for place, outcome in runner.run(problems, [jobs[k] for k in rest]))
