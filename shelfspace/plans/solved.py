"""Outcomes joined to their problems: what the reports read, and what `Result` and `Results` build on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Self

from shelfspace.model.problem import Problem
from shelfspace.running.outcome import Outcome

_OUTCOME = [field.name for field in fields(Outcome)]


@dataclass(frozen=True, eq=False, repr=False)
class Solved(Outcome):
    problem: Problem = field(kw_only=True)

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome) -> Self:
        return cls(*(getattr(outcome, name) for name in _OUTCOME), problem=problem)

    def _alone(self) -> "Plans":
        return Plans([self.problem], [self])


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """The two stay apart, as a chain builds a problem only when it is asked for one."""

    _problems: Sequence[Problem]
    _outcomes: Sequence[Outcome]

    def __len__(self) -> int:
        return len(self._outcomes)

    def _solved(self, indices: Sequence[int] | None = None) -> Iterator[Solved]:
        for index in range(len(self)) if indices is None else indices:
            yield Solved.of(self._problems[index], self._outcomes[index])
