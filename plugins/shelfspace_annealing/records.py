"""Arrays of records, whose fields a `Protocol` declares once for NumPy, Numba and the type checker."""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol, SupportsIndex, TypeVar, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

from shelfspace import Ints

_Record = TypeVar("_Record", covariant=True)


class Records(Protocol[_Record]):
    """An index gives one record, which is a view. A field's name gives its column."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def ravel(self) -> "Records[_Record]": ...

    def __len__(self) -> int: ...

    @overload
    def __getitem__(self, index: SupportsIndex | tuple[int, ...]) -> _Record: ...

    @overload
    def __getitem__(self, index: str | list[str]) -> NDArray[Any]: ...

    @overload
    def __getitem__(self, index: tuple[Ints, Ints | int]) -> "Records[_Record]": ...

    def __setitem__(self, index: SupportsIndex | tuple[int, ...] | str, value: object) -> None: ...


@cache
def layout(kind: type) -> np.dtype[np.void]:
    """As `np.record`, so that fields are attributes also where Numba's compiler is switched off."""
    return np.dtype((np.record, np.dtype(list(get_type_hints(kind).items()), align=True)))


def records(kind: Callable[[], _Record], *shape: int) -> Records[_Record]:
    """An array of `kind`, all zeros."""
    return np.zeros(shape, layout(kind))  # type: ignore[return-value]
