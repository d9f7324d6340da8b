"""Arrays reduced to an address and a shape, which take Numba a fraction of the code to index and pass on.

A span has `len`, `shape` and indexing by whole numbers, none of them negative. It keeps nothing alive.
"""

import operator
from typing import Any, TypeVar

from llvmlite import ir
from numba import config, types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr, models, register_model

_Arrays = TypeVar("_Arrays")


class _Span(types.Type):
    def __init__(self, dtype: types.Type, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"span({dtype}, {ndim}d)")

    def part(self, index: types.Type) -> types.Type:
        left = self.ndim - (len(index) if isinstance(index, types.BaseTuple) else 1)
        return _Span(self.dtype, left) if left else self.dtype


@register_model(_Span)
class _Model(models.StructModel):
    def __init__(self, manager: Any, span: _Span) -> None:
        sizes = [(f"size{axis}", types.intp) for axis in range(span.ndim)]
        super().__init__(manager, span, [("data", types.CPointer(span.dtype)), *sizes])


@infer_global(operator.getitem)
class _Get(AbstractTemplate):
    def generic(self, given: tuple[types.Type, ...], _: object) -> Signature | None:
        return given[0].part(given[1])(*given) if isinstance(given[0], _Span) else None


@infer_global(operator.setitem)
class _Set(AbstractTemplate):
    def generic(self, given: tuple[types.Type, ...], _: object) -> Signature | None:
        span, index, _value = given
        is_cell = isinstance(span, _Span) and span.part(index) == span.dtype
        return types.none(span, index, span.dtype) if is_cell else None


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, given: tuple[types.Type, ...], _: object) -> Signature | None:
        return types.intp(*given) if isinstance(given[0], _Span) else None


@infer_getattr
class _Shape(AttributeTemplate):
    key = _Span

    def resolve_shape(self, span: _Span) -> types.Type:
        return types.UniTuple(types.intp, span.ndim)


def _packed(context: BaseContext, builder: ir.IRBuilder, kind: types.Type, parts: list[ir.Value]) -> ir.Value:
    whole = context.get_constant_undef(kind)
    for at, part in enumerate(parts):
        whole = builder.insert_value(whole, part, at)
    return whole


def _located(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
) -> list[ir.Value]:
    """The address that an index leads to, and the sizes of the axes after those indexed."""
    (span, index), offset = signature.args[:2], None
    sizes = [builder.extract_value(values[0], 1 + axis) for axis in range(1, span.ndim)]
    is_tuple = isinstance(index, types.BaseTuple)
    for axis, kind in enumerate(index if is_tuple else [index]):
        given = builder.extract_value(values[1], axis) if is_tuple else values[1]
        at = context.cast(builder, given, kind, types.intp)
        offset = builder.add(builder.mul(offset, sizes.pop(0)), at) if axis else at
    for size in sizes:
        offset = builder.mul(offset, size)
    return [builder.gep(builder.extract_value(values[0], 0), [offset], inbounds=True), *sizes]


def _get(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
) -> ir.Value:
    kind, parts = signature.return_type, _located(context, builder, signature, values)
    if isinstance(kind, _Span):
        return _packed(context, builder, kind, parts)
    return context.unpack_value(builder, kind, parts[0])


def _set(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]) -> None:
    context.pack_value(builder, signature.args[2], values[2], *_located(context, builder, signature, values))


def _length(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: list[ir.Value]) -> ir.Value:
    return builder.extract_value(values[0], 1)


def _shape(context: BaseContext, builder: ir.IRBuilder, span: _Span, value: ir.Value) -> ir.Value:
    sizes = [builder.extract_value(value, 1 + axis) for axis in range(span.ndim)]
    return _packed(context, builder, types.UniTuple(types.intp, span.ndim), sizes)


lower_builtin(operator.getitem, _Span, types.Any)(_get)
lower_builtin(operator.setitem, _Span, types.Any, types.Any)(_set)
lower_builtin(len, _Span)(_length)
lower_getattr(_Span, "shape")(_shape)


def _reduced(kind: types.Type) -> types.Type:
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types(list(map(_reduced, kind)), getattr(kind, "instance_class", None))
    return _Span(kind.dtype, kind.ndim) if isinstance(kind, types.Array) and kind.layout == "C" else kind


def _reduce(context: BaseContext, builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> ir.Value:
    reduced = _reduced(kind)
    if isinstance(reduced, types.BaseTuple):
        parts = [
            _reduce(context, builder, own, builder.extract_value(value, at)) for at, own in enumerate(kind)
        ]
    elif isinstance(reduced, _Span):
        model = context.data_model_manager[kind]
        data, shape = model.get(builder, value, "data"), model.get(builder, value, "shape")
        parts = [data, *(builder.extract_value(shape, axis) for axis in range(kind.ndim))]
    else:
        if context.enable_nrt:
            context.nrt.incref(builder, kind, value)
        return value
    return _packed(context, builder, reduced, parts)


def _spans(_: object, arrays: types.Type) -> tuple[Signature, object]:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, _: Signature, given: list[ir.Value]
    ) -> ir.Value:
        return _reduce(context, builder, arrays, *given)

    return _reduced(arrays)(arrays), generate


def _unchanged(arrays: _Arrays) -> _Arrays:
    return arrays


#: Makes a span of each contiguous array in a kernel's argument, however deep in tuples.
spans = _unchanged if config.DISABLE_JIT else intrinsic(_spans)
