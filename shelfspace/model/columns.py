"""The columns of the product table, also those that the model ignores, for plugins to read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shelfspace.errors import InputError, unknown_name
from shelfspace.model.arrays import Ints


class UnknownColumn(InputError):
    def __init__(self, header: str, known: Iterable[str] = ()) -> None:
        super().__init__(f"the product table: {unknown_name('column', header, known)}")
        self.header = header


@dataclass(frozen=True, eq=False)
class Columns:
    """Some rows of a table. A column is parsed when it is first asked for, or sent to a worker."""

    #: For each header, what gives the cells of any rows.
    readers: Mapping[str, Callable[[Ints], NDArray[Any]]] = field(default_factory=dict)
    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    _read: dict[str, NDArray[Any]] = field(default_factory=dict)

    def take(self, places: slice | Ints) -> Columns:
        return Columns(self.readers, self.rows[places])

    def cells(self, header: str) -> NDArray[Any]:
        if header not in self._read:
            cells = self.readers[self.meant(header)](self.rows)
            cells.flags.writeable = False
            self._read[header] = cells
        return self._read[header]

    def meant(self, header: str) -> str:
        if header in self.readers:
            return header
        if len(alike := [known for known in self.readers if _plain(known) == _plain(str(header))]) != 1:
            raise UnknownColumn(str(header), self.readers)
        return alike[0]

    def __reduce__(self) -> tuple[Any, ...]:
        own = {read: _detached(read, self.rows) for read in set(self.readers.values())}
        return Columns, ({name: own[read] for name, read in self.readers.items()}, np.arange(self.rows.size))


def _plain(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def _detached(read: Callable[[Ints], NDArray[Any]], rows: Ints) -> Callable[[Ints], NDArray[Any]]:
    try:
        return partial(np.take, read(rows))
    except InputError as error:  # It matters only if a plugin asks for this column.
        return partial(_refuse, str(error))


def _refuse(reason: str, rows: Ints) -> NDArray[Any]:
    """The reader of a column that cannot be had."""
    raise InputError(reason)
