"""A shorter way through Numba's compiler, for functions that have a role or call one that has.

Numba optimises every function three times and makes machine code of it, and then does so again inside each
caller. Here the parts stay as they were translated, and the whole is optimised once.
"""

import gc
import operator
from collections.abc import Callable
from functools import update_wrapper
from types import CodeType, FunctionType
from typing import Any

from numba import types
from numba.core import codegen, compiler
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, Signature
from numba.extending import lower_builtin

from shelfspace.compiling.kernel import parts_of

_Types = tuple[types.Type, ...]
_call_type = types.Function.get_call_type
_call_types: dict[tuple[types.Function, _Types], Signature] = {}


class _Whole(codegen.JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            # Each wrapper would get its own copy of the function.
            if function.name.startswith(("_ZN7cpython", "cfunc.")) and not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self.codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Part(_Whole):
    def _optimize_final_module(self) -> None:
        """It is optimised in its callers."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class Pipeline(compiler.Compiler):
    def define_pipelines(self) -> list[Any]:
        pipelines = super().define_pipelines()
        if isinstance(self.state.library, _Whole):
            # They fuse expressions on whole arrays and inline closures, and are slow even to find none.
            has_closures = any(isinstance(it, CodeType) for it in self.state.func_id.code.co_consts)
            idle = {"nopython_rewrites", *(() if has_closures else ("inline_closure_likes",))}
            for pipeline in pipelines:
                pipeline.passes = [step for step in pipeline.passes if step[0].name() not in idle]
                pipeline.finalize()
        return pipelines

    def compile_extra(self, function: FunctionType) -> Any:
        state, names = self.state, function.__globals__
        if parts_of(function) or state.flags.no_cfunc_wrapper:
            if state.library is None:
                state.library = _Whole(state.targetctx.codegen(), function.__qualname__)
                state.library.enable_object_caching()
            twin = FunctionType(
                function.__code__, _EXTREMES | names, None, function.__defaults__, function.__closure__
            )
            update_wrapper(twin, function)
            function = twin
        collects, call_type = gc.isenabled(), types.Function.get_call_type
        gc.disable()
        types.Function.get_call_type = _remembered_call_type
        try:
            return super().compile_extra(function)
        finally:
            types.Function.get_call_type = call_type
            if collects:
                gc.enable()


def _remembered_call_type(kind: types.Function, context: Any, arguments: _Types, keywords: Any) -> Signature:
    """Numba tries dozens of rules to find what `int + int` gives, each time that it meets one."""
    key = kind, tuple(arguments)
    if keywords or (signature := _call_types.get(key)) is None:
        signature = _call_type(kind, context, arguments, keywords)
        # An overload has a key of its own, as its code depends on the caller's flags.
        if not keywords and kind.get_impl_key(signature) is kind.typing_key:
            _call_types[key] = signature
    return signature


def part_type(function: FunctionType, is_leaf: bool) -> types.Function:
    """The type under which compiled functions call `function`, which is translated at their first call."""
    known: dict[_Types, Signature] = {}

    def typed(arguments: _Types) -> Signature:
        if arguments not in known:
            flags, context = compiler.Flags(), cpu_target.target_context
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.error_model, flags.nrt, flags.forceinline = "numpy", not is_leaf, is_leaf
            library = _Part(context.codegen(), function.__qualname__)
            result = compiler.compile_extra(
                context.typing_context, context, function, arguments, None, flags, {}, library, Pipeline
            )
            context.insert_user_function(typed, result.fndesc, [library])
            known[arguments] = result.signature
        return known[arguments]

    return _function_type(typed)


def _function_type(typed: Callable[[_Types], Signature | None]) -> types.Function:
    """`typed` gives a call's signature, and is the key under which Numba finds its code."""

    def generic(_: object, arguments: _Types, keywords: dict[str, object]) -> Signature | None:
        return None if keywords else typed(tuple(map(types.unliteral, arguments)))

    members = {"key": staticmethod(typed), "generic": generic, "metadata": {}}
    return types.Function(type("Part", (AbstractTemplate,), members))


class _Extreme:
    """`min` or `max`, of which Numba would compile a function for each mix of numbers."""

    def __init__(self, builtin: Callable[..., object], beats: Callable[[Any, Any], object]) -> None:
        def typed(arguments: _Types) -> Signature | None:
            if not _are_numbers(arguments):
                return cpu_target.typing_context.resolve_function_type(builtin, arguments, {})
            common = cpu_target.typing_context.unify_types(*arguments)
            return common(*[common] * len(arguments))

        def lower(context: Any, builder: Any, signature: Signature, values: list[Any]) -> Any:
            if not _are_numbers(signature.args):
                kind = context.typing_context.resolve_value_type(builtin)
                return context.get_function(kind, signature)(builder, values)
            best, is_better = values[0], context.get_function(beats, types.boolean(*signature.args[:2]))
            for value in values[1:]:
                best = builder.select(is_better(builder, (value, best)), value, best)
            return best

        lower_builtin(typed, types.VarArg(types.Any))(lower)
        self._numba_type_ = _function_type(typed)


def _are_numbers(arguments: _Types) -> bool:
    return len(arguments) > 1 and all(isinstance(kind, types.Integer | types.Float) for kind in arguments)


_EXTREMES = {"min": _Extreme(min, operator.lt), "max": _Extreme(max, operator.gt)}
