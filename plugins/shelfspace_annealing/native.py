"""Two things that the loops need from Numba beyond `shelfspace.compiled`."""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba import float64
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

_Function = TypeVar("_Function", bound=Callable[..., object])


def piece(function: _Function) -> _Function:
    """Make `function` part of the compiled loops that call it. It may not allocate.

    Counting references to its arrays would cost more than its work.
    """
    return register_jitable(_nrt=False, error_model="numpy")(function)


def _call_address(_: Any, address: Any, pointers: Any) -> Any:
    """`call_address(address, pointers)` calls the C function `double f(void *, …)` on a tuple of addresses.

    Numba's first-class functions would do, but it unpickles their signature at every call from Python.
    """

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        given = [builder.inttoptr(at, cgutils.voidptr_t) for at in cgutils.unpack_tuple(builder, values[1])]
        kind = ir.FunctionType(ir.DoubleType(), [cgutils.voidptr_t] * len(given))
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)

    return float64(address, pointers), generate


call_address = intrinsic(_call_address)
