"""The outcomes of a long chain, on disk."""

import pickle
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import Any, overload

import numpy as np

from shelfspace.model.arrays import frozen
from shelfspace.running.checking import Figures
from shelfspace.running.outcome import Outcome
from shelfspace.spool import Spool

_BLOCK = 512
_FIELDS = [field.name for field in fields(Outcome)]


class StoredOutcomes(Sequence[Outcome]):
    """A list that can only be extended. It is read in blocks, of which the last is kept."""

    def __init__(self) -> None:
        self._spool, self._starts = Spool(), [0]
        self._held: tuple[int, list[Outcome]] = -1, []
        #: The indices of those without a plan.
        self.unplanned: list[int] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __len__(self) -> int:
        return self._starts[-1]

    def extend(self, outcomes: list[Outcome]) -> None:
        self.unplanned += [at for at, outcome in enumerate(outcomes, len(self)) if outcome.facings is None]
        for first in range(0, len(outcomes), _BLOCK):
            block = outcomes[first : first + _BLOCK]
            self._spool.append(pickle.dumps([_packed(name, block) for name in _FIELDS]))
            self._starts.append(len(self) + len(block))

    @overload
    def __getitem__(self, index: int) -> Outcome: ...
    @overload
    def __getitem__(self, index: slice) -> list[Outcome]: ...
    def __getitem__(self, index: int | slice) -> Outcome | list[Outcome]:
        chosen = range(len(self))[index]
        return next(self._at([chosen])) if isinstance(chosen, int) else list(self._at(chosen))

    def __iter__(self) -> Iterator[Outcome]:
        return self._at(range(len(self)))

    def _at(self, indices: Iterable[int]) -> Iterator[Outcome]:
        first, block = self._held
        for index in indices:
            if not 0 <= index - first < len(block):
                number = bisect(self._starts, index) - 1
                columns = map(_unpacked, pickle.loads(self._spool[number]))
                self._held = first, block = self._starts[number], list(map(Outcome, *columns))
            yield block[index - first]


def _packed(name: str, outcomes: list[Outcome]) -> list[Any] | tuple[list[int], Any]:
    """Many small arrays are slow to pickle, so they go as their sizes and one array."""
    values = list(map(attrgetter(name), outcomes))
    if name not in Figures._fields or not (arrays := [value for value in values if value is not None]):
        return values
    return [0 if value is None else value.size for value in values], np.concatenate(arrays)


def _unpacked(column: list[Any] | tuple[list[int], Any]) -> list[Any]:
    if isinstance(column, list):
        return column
    sizes, joined = column
    joined = frozen(joined) if joined.dtype.kind == "i" else joined
    return [
        joined[first:end] if first < end else None for first, end in pairwise(accumulate(sizes, initial=0))
    ]
