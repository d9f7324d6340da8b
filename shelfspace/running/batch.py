"""Jobs in the portions that travel to a worker."""

import math
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from shelfspace.extending import by_path
from shelfspace.extending.plugin_file import PluginFile, loaded_files
from shelfspace.model.chain import product_count, terms_of
from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Job
from shelfspace.running.stacking import is_stackable

_MOST_JOBS = 200
_MOST_PRODUCTS = 20_000
_BATCHES_PER_WORKER = 8


@dataclass(frozen=True)
class Batch:
    #: Each job's place among all jobs.
    numbers: Sequence[int]
    jobs: Sequence[Job]
    problems: Sequence[Problem]
    files: Sequence[PluginFile]
    #: Whether to try all its problems in one run first.
    stacked: bool
    #: Whether it is from a program's first solve, so that a new worker may do without compiled code too.
    starts_quickly: bool = False

    def after(self, count: int) -> "Batch":
        return replace(
            self, numbers=self.numbers[count:], jobs=self.jobs[count:], stacked=self.stacked and not count
        )

    def pack(self) -> bytes:
        """The plugin files go first, as the rest may refer to their classes."""
        from shelfspace.running.pickling import portable

        # The worker may be unable to import a class from no installed package.
        loose = {type(job.spec.solver).__module__ for job in self.jobs if job.spec.version is None}
        # A problem brings its terms' plugins along, which the call that solves it need not name again.
        of_terms = sorted({type(term).__module__ for term in terms_of(self.problems)})
        files = [*self.files, *(loaded_files[module] for module in of_terms if module in loaded_files)]
        loose |= {module for module in of_terms if not _is_installed(module)}
        loose = {module for module in loose if not module.startswith(by_path.PREFIX)}
        return pickle.dumps((files, portable(self, loose)))

    @staticmethod
    def unpack(packed: bytes) -> "Batch":
        files, rest = pickle.loads(packed)
        for file in files:
            with suppress(Exception, SystemExit):  # A broken file matters only if the rest refers to it.
                file.load()
        return pickle.loads(rest)


def _is_installed(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module.startswith("shelfspace") or "-packages" in file


def batches(
    problems: Sequence[Problem], jobs: Sequence[Job], files: Sequence[PluginFile], workers: int
) -> Iterator[Batch]:
    """Small enough to keep every worker busy to the end, large enough that sending them costs little."""
    mean_products = product_count(problems) / len(problems)
    size = min(len(jobs) / (workers * _BATCHES_PER_WORKER), _MOST_JOBS, _MOST_PRODUCTS / mean_products)
    size, stacked = math.ceil(size), is_stackable(problems, jobs)
    for first in range(0, len(jobs), size):
        part = jobs[first : first + size]
        used = sorted({job.problem for job in part})
        is_stretch = used[-1] - used[0] + 1 == len(used)
        place = {problem: position for position, problem in enumerate(used)}
        yield Batch(
            range(first, first + len(part)),
            [Job(place[job.problem], job.spec, job.seed, job.time_limit, job.trace) for job in part],
            problems[used[0] : used[-1] + 1] if is_stretch else [problems[index] for index in used],
            files,
            stacked,
        )
