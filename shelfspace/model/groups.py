"""The products or the shelves of many problems, as columns: in memory, or fetched as they are needed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shelfspace.model.arrays import Ints
from shelfspace.model.columns import Columns

#: Whoever asks for one problem is likely to ask for the next, so about this many rows are fetched.
_ROWS_AHEAD = 20_000
_SLICEABLE = (np.ndarray, tuple)


@dataclass(frozen=True)
class Groups:
    """A table in which rows `starts[k]:starts[k + 1]` belong to problem k. Lengths are in millionths."""

    columns: Mapping[str, Any]
    starts: Ints
    #: The same rows as the user wrote them.
    written: Columns = field(default_factory=Columns)

    @property
    def names(self) -> Collection[str]:
        return self.columns.keys()

    def loaded(self) -> Groups:
        return self

    def rows(self, first: int, end: int) -> dict[str, Any]:
        """The columns of problems `first` to `end`, with text as tuples."""
        start, stop = int(self.starts[first]), int(self.starts[end])
        return {
            name: column[start:stop]
            if isinstance(column, _SLICEABLE)
            else tuple(column.slice(start, stop - start).to_list())
            for name, column in self.columns.items()
        }

    def part(self, first: int, end: int) -> Groups:
        starts = self.starts[first : end + 1]
        return Groups(self.rows(first, end), starts - starts[0], self.written_rows(first, end))

    def written_rows(self, first: int, end: int) -> Columns:
        return self.written.take(slice(self.starts[first], self.starts[end]))

    def take(self, indices: Sequence[int]) -> Groups:
        starts = _starts_of(self.starts, indices)
        rows = np.arange(starts[-1]) + (self.starts[indices] - starts[:-1]).repeat(np.diff(starts))
        columns = {
            name: tuple(column[row] for row in rows.tolist()) if isinstance(column, tuple) else column[rows]
            for name, column in self.columns.items()
        }
        return Groups(columns, starts, self.written.take(rows) if self.written.readers else self.written)


class StoredGroups:
    """As `Groups`. `load` gives those of some problems, and is told where each will start."""

    def __init__(
        self, load: Callable[[Sequence[int], Ints], Groups], starts: Ints, names: Collection[str]
    ) -> None:
        self._load, self.starts, self.names = load, starts, names
        self._held: tuple[range, Groups] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        whole = self.loaded()
        return Groups, (whole.columns, whole.starts, whole.written)

    def loaded(self) -> Groups:
        return self.take(range(self.starts.size - 1))

    def take(self, indices: Sequence[int]) -> Groups:
        return self._load(indices, _starts_of(self.starts, indices))

    def rows(self, first: int, end: int) -> dict[str, Any]:
        held, before = self._holding(first, end)
        return held.rows(first - before, end - before)

    def part(self, first: int, end: int) -> Groups:
        held, before = self._holding(first, end)
        return held.part(first - before, end - before)

    def written_rows(self, first: int, end: int) -> Columns:
        held, before = self._holding(first, end)
        return held.written_rows(first - before, end - before)

    def _holding(self, first: int, end: int) -> tuple[Groups, int]:
        """Groups that include these, and how many come before them."""
        if (held := self._held) is None or first < held[0].start or end > held[0].stop:
            ahead = int(self.starts[:-1].searchsorted(self.starts[first] + _ROWS_AHEAD))
            indices = range(first, max(end, ahead))
            self._held = held = indices, self.take(indices)
        return held[1], held[0].start


def _starts_of(starts: Ints, indices: Sequence[int]) -> Ints:
    chosen = np.asarray(indices, np.int64)
    return np.r_[0, (starts[chosen + 1] - starts[chosen]).cumsum()]
