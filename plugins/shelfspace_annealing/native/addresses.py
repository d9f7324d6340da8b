"""Calling a function by its address, so that one cached loop serves any."""

import ctypes
from collections.abc import Callable

from llvmlite import ir
from numba import config, float64, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

#: Whether NUMBA_DISABLE_JIT has the loops run as plain Python.
INTERPRETED = bool(config.DISABLE_JIT)


def _call_address(_: object, address: types.Type, arrays: types.BaseTuple) -> tuple[Signature, object]:
    """`call_address(address, arrays)` calls the C function `double f(void *, …)` on the data of each array.

    Numba's first-class functions would do, but it unpickles their signature at every call from Python.
    """

    def generate(
        context: BaseContext, builder: ir.IRBuilder, _: Signature, values: list[ir.Value]
    ) -> ir.Value:
        given = [
            builder.bitcast(context.data_model_manager[kind].get(builder, array, "data"), cgutils.voidptr_t)
            for kind, array in zip(arrays, cgutils.unpack_tuple(builder, values[1]), strict=True)
        ]
        function = ir.FunctionType(ir.DoubleType(), [cgutils.voidptr_t] * len(given))
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), given)

    return float64(address, arrays), generate


def _call_from_python(function: int | Callable[..., float], arrays: tuple[object, ...]) -> float:
    """In plain Python a function that takes arrays stands for its own address."""
    return function(*arrays) if callable(function) else float(ctypes.CFUNCTYPE(ctypes.c_double)(function)())


call_address = _call_from_python if INTERPRETED else intrinsic(_call_address)
