"""The outcome of the checks, as data and as text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from shelfspace.conformance.case import csv_of
from shelfspace.conformance.trials import Fault
from shelfspace.errors import command_line
from shelfspace.options.problems import ProblemOptions
from shelfspace.reports.text import printable

CHECKS = {
    "feasible": "gives a feasible plan on edge cases",
    "repeatable": "gives the same plan for the same seed",
    "time_limit": "keeps to its time limit",
    "unchanged": "leaves the problem unchanged",
    "bounds": "gives no false bound or claim of optimality",
    "features": "handles the features that it declares",
}
#: For a constraint or a cost term.
TERM_CHECKS = {
    "answers": "gives finite numbers in the right shape for every choice",
    "same": "gives the same numbers again, also in a worker process",
    "separable": "judges each choice by itself, so that it is a sum over products",
}


@dataclass(frozen=True)
class FailingProblem:
    """The text of products.csv and shelves.csv, and the command that runs the solver on them."""

    products: str
    shelves: str
    command: str

    @classmethod
    def of(cls, fault: Fault, solver: str | None, files: Iterable[str]) -> "FailingProblem":
        case = fault.case
        words = ["shelfspace", "solve", "products.csv", "--shelves", "shelves.csv"]
        words += ["--solver", solver] if solver else []
        for option, given in case.rules.items():
            for value in given if isinstance(given, list) else [given]:
                words += [ProblemOptions.spelling(option), str(value)]
        flags = {"--substitution": case.substitution, "--seed": case.seed, "--time-limit": fault.time_limit}
        words += [word for flag, value in flags.items() if value for word in (flag, f"{value:g}")]
        words += [word for file in files for word in ("--plugin", file)]
        return cls(csv_of(case.products), csv_of(case.shelves), command_line(words))


@dataclass(frozen=True)
class Check:
    name: str
    status: Literal["passed", "failed", "skipped"]
    #: Why it failed or was skipped.
    message: str | None = None
    problem: FailingProblem | None = None


@dataclass(frozen=True)
class Verdict:
    solver: str
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return all(check.status != "failed" for check in self.checks)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        for check in self.checks:
            if problem := check.problem:
                yield printable(f"{check.name} failed: {check.message}")
                yield "The smallest failing problem found:\n"
                yield f"products.csv\n{problem.products}\nshelves.csv\n{problem.shelves}"
                yield f"To run it, save both files, then:\n{problem.command}\n"
        for check in self.checks:
            reason = f" ({printable(str(check.message))})" if check.status == "skipped" else ""
            status = "FAILED" if check.status == "failed" else check.status
            yield f"{status:<8} {check.name:<11} {(CHECKS | TERM_CHECKS)[check.name]}{reason}"
        statuses = [check.status for check in self.checks]
        counts = [
            f"{statuses.count(kind)} {kind}" for kind in ("failed", "passed", "skipped") if kind in statuses
        ]
        yield printable(f"{self.solver}: {', '.join(counts)}")
