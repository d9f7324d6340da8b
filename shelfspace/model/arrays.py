"""The array types of the model, and how they are made immutable."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Dates = NDArray[np.datetime64]
_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Copy into a `bytes` buffer, which, unlike the writeable flag, cannot be switched back."""
    owner = array.base if isinstance(array.base, np.ndarray) else array
    buffer: object = owner.base
    if type(buffer) is bytes and not owner.flags.writeable and array.flags.c_contiguous:
        return array.view()  # It is in one already.
    return np.ndarray(array.shape, array.dtype, array.tobytes())


def sum_of_others(values: Floats, starts: Ints | None = None) -> Floats:
    """Σv − v along the last axis, or within each stretch of it from one of `starts` to the next.

    Nothing is subtracted, as one dominant entry would drown the others.
    """
    if starts is not None:
        sizes = np.diff(starts)
        is_there = np.arange(sizes.max()) < sizes[:, None]
        padded = np.zeros((*values.shape[:-1], *is_there.shape))
        padded[..., is_there] = values
        return sum_of_others(padded)[..., is_there]
    others = np.zeros(values.shape)
    others[..., 1:] += np.cumsum(values[..., :-1], axis=-1)
    others[..., :-1] += np.cumsum(values[..., :0:-1], axis=-1)[..., ::-1]
    return others


class FrozenArrays:
    """A base for frozen dataclasses whose array fields are immutable too, also after pickling."""

    def __post_init__(self) -> None:
        state = vars(self)
        for name, value in state.items():
            if type(value) is np.ndarray:
                state[name] = frozen(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]
