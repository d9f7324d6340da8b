"""A test problem as the tables that a user would write, so that a failure can be printed and run again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from shelfspace.model.problem import Problem
from shelfspace.reading.problems import read_problem

Row = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Case:
    products: Sequence[Row]
    shelves: Sequence[Row]
    substitution: float = 0.0
    seed: int = 0
    #: Further options of `read_problem`.
    rules: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def problem(self) -> Problem:
        return read_problem(
            _columns(self.products),
            shelves=_columns(self.shelves),
            substitution=self.substitution,
            **self.rules,
        )

    @property
    def size(self) -> tuple[int, int, int]:
        return len(self.problem.features), len(self.products), len(self.shelves)


def csv_of(rows: Sequence[Row]) -> str:
    lines: list[Iterable[object]] = [rows[0].keys(), *(row.values() for row in rows)]
    return "".join(",".join("" if cell is None else str(cell) for cell in line) + "\n" for line in lines)


def _columns(rows: Sequence[Row]) -> dict[str, list[object]]:
    return {name: [row[name] for row in rows] for name in rows[0]}
