"""Outcomes joined to their problems: what the reports read, and what `Result` and `Results` build on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Self

from shelfspace.model.arrays import Ints, frozen
from shelfspace.model.chain import slices_of, spans_of
from shelfspace.model.problem import Problem
from shelfspace.plans.stored import StoredOutcomes
from shelfspace.running.outcome import Outcome

_OUTCOME = [field.name for field in fields(Outcome)]


@dataclass(frozen=True, eq=False, repr=False)
class Solved(Outcome):
    problem: Problem = field(kw_only=True)

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome) -> Self:
        return cls(*(getattr(outcome, name) for name in _OUTCOME), problem=problem)

    @property
    def lost_sales_range(self) -> tuple[float, float] | None:
        """With `sales`, an 80% interval for the mean units lost a day over the days that the plan is for."""
        problem, variability = self.problem, self.problem._details.variability
        if variability is None or self.facings is None or self.shelves is None or self.daily_demand is None:
            return None
        stock = problem._stock(self.facings, self.shelves)
        return variability.loss_range(problem.demand, stock, self.daily_demand)

    @cached_property
    def positions(self) -> Ints | None:
        """Each product's left edge on its shelf, or −1, in the integers of `problem.widths`."""
        if self._positions is not None or self.facings is None or self.shelves is None:
            return self._positions
        return frozen(self.problem._arranger(self.facings, self.shelves).arranged(None))

    def _alone(self) -> "Plans":
        return Plans([self.problem], [self])


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """The two stay apart, as a chain builds a problem only when it is asked for one."""

    _problems: Sequence[Problem]
    _outcomes: Sequence[Outcome]

    def __len__(self) -> int:
        return len(self._outcomes)

    def _slices(self) -> Iterator["Plans"]:
        """One, but for a long chain. Each is in memory."""
        for span, problems in zip(spans_of(self._problems), slices_of(self._problems), strict=True):
            yield Plans(problems, self._outcomes[span.start : span.stop])

    def _unplanned(self) -> list[int]:
        """The indices of the problems without a plan."""
        if isinstance(self._outcomes, StoredOutcomes):
            return self._outcomes.unplanned
        return [index for index, outcome in enumerate(self._outcomes) if outcome.facings is None]

    def _solved(self, indices: Sequence[int] | None = None) -> Iterator[Solved]:
        for index in range(len(self)) if indices is None else indices:
            yield Solved.of(self._problems[index], self._outcomes[index])
