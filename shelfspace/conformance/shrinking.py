"""From a failing problem to the smallest one found that fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from time import monotonic

from shelfspace.conformance.case import Case, Row
from shelfspace.conformance.trials import Fault
from shelfspace.errors import InputError

_SECONDS = 10.0
_NEEDED = {"product", "width", "mean_daily_sales", "std_daily_sales", "days_to_delivery"}
_NEEDED_BY_RULES = {"brand", "current_facings", "level"}


def shrink(fault: Fault, retry: Callable[[Case], Fault | None]) -> Fault:
    """Take the first simpler case that still fails, until none does or the time is up."""
    deadline = monotonic() + _SECONDS
    simpler = _simpler(fault.case)
    while not fault.hangs and monotonic() < deadline and (case := next(simpler, None)):
        if _is_solvable(case) and (again := retry(case)):
            fault, simpler = again, _simpler(case)
    return fault


def _is_solvable(case: Case) -> bool:
    """A simpler case may have lost what one of its rules refers to."""
    try:
        return not case.problem.obstacle
    except InputError:
        return False


def _simpler(case: Case) -> Iterator[Case]:
    products, shelves = case.products, case.shelves
    for kept in _fewer(products):
        yield replace(case, products=kept, shelves=_narrowed(shelves, len(kept) / len(products)))
        yield replace(case, products=kept)
    for kept in _fewer(shelves):
        yield replace(case, products=_without(products, "current_shelf"), shelves=kept)
    if case.substitution:
        yield replace(case, substitution=0.0)
    for option in case.rules:
        yield replace(case, rules={name: rule for name, rule in case.rules.items() if name != option})
    needed = _NEEDED | (_NEEDED_BY_RULES if case.rules else set())
    for column in sorted(products[0].keys() - needed):
        yield replace(case, products=_without(products, column))
    for column in sorted(shelves[0].keys() - needed):
        yield replace(case, shelves=_without(shelves, column))


def _fewer(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Without a half, then a quarter, and so on down to a single row."""
    size = len(rows) // 2
    while size:
        for first in reversed(range(0, len(rows), size)):
            yield [*rows[:first], *rows[first + size :]]
        size //= 2


def _narrowed(shelves: Sequence[Row], share: float) -> list[Row]:
    return [{**shelf, "width": max(round(shelf["width"] * share, 1), 0.1)} for shelf in shelves]


def _without(rows: Sequence[Row], column: str) -> list[Row]:
    return [{name: value for name, value in row.items() if name != column} for row in rows]
