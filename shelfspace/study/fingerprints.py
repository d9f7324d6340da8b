"""Digests of content, equal between processes, by which a stored run is known to be still valid.

A pickle would not do: it differs between processes, and holds a class's name in place of its code.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator, Mapping, Set
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache, partial
from pathlib import PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from shelfspace.extending.by_path import top_module
from shelfspace.extending.spec import Spec
from shelfspace.model import sums
from shelfspace.model.problem import Problem
from shelfspace.study.environment import library_versions, version_of
from shelfspace.study.source_code import source_digests

_PLAIN = (str, bytes, int, float, complex, type(None), np.generic, Enum, PurePath, range)


class Fingerprints:
    """Source files are read once in the life of this object."""

    def __init__(self) -> None:
        self._source = cache(source_digests)
        self._definitions: dict[object, bytes] = {}
        self._open: set[int] = set()

    def of_problem(self, problem: Problem) -> str:
        """A field that has a default counts only where it differs, so that adding one changes no digest."""
        parts = []
        for field in fields(problem):
            value = getattr(problem, field.name)
            is_default = type(value) is type(field.default) and value == field.default
            if field.compare and not is_default:
                parts.append(value if field.default is MISSING else (field.name, value))
        if terms := (*problem.constraints, *problem.cost_terms):
            parts += [[(type(term), str(term)) for term in terms], sums.term_values(problem)]
        return self._digest(parts).hex()

    def of_solver(self, spec: Spec) -> str:
        required = {module: version_of(module.partition(".")[0]) for module in spec.solver.requires}
        return self._digest([spec.solver.name, spec.solver, spec.version, required, library_versions()]).hex()

    def _digest(self, value: Any) -> bytes:
        if isinstance(value, _PLAIN):
            return hashlib.sha256(repr(value).encode()).digest()
        if id(value) in self._open:
            return b"cycle"
        is_definition = isinstance(value, type | FunctionType)
        if is_definition and value in self._definitions:
            return self._definitions[value]
        self._open.add(id(value))
        try:
            digest = hashlib.sha256(b"\0".join(self._parts(value))).digest()
        finally:
            self._open.remove(id(value))
        if is_definition and not _is_interactive(value):
            self._definitions[value] = digest
        return digest

    def _parts(self, value: Any) -> Iterator[bytes]:
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield from (f"{value.dtype}{value.shape}".encode(), value.tobytes())
        elif isinstance(value, list | tuple) and all(type(item) is str for item in value):
            yield repr(value).encode()
        elif isinstance(value, Set | Mapping):
            yield from sorted(map(self._digest, value.items() if isinstance(value, Mapping) else value))
        else:
            yield from map(self._digest, self._content(value))

    def _content(self, value: Any) -> list[Any]:
        match value:
            case list() | tuple() | np.ndarray():
                return list(value)
            case ModuleType():
                return [value.__name__]
            case CodeType():
                return [value.co_code, value.co_consts, value.co_names]
            case type() | FunctionType():
                return [value.__qualname__, *self._definition(value)]
            case property():
                return [value.fget]
            case partial():
                return [value.func, value.args, value.keywords]
        for inner in ("py_func", "__wrapped__"):  # Numba's, and that of a decorator such as `cache`.
            if isinstance(function := getattr(value, inner, None), FunctionType):
                return [function]
        if is_dataclass(value):
            return [type(value), *(getattr(value, field.name) for field in fields(value))]
        if _is_library(type(value).__module__) or not hasattr(value, "__dict__"):
            return [type(value).__qualname__, _state(value)]
        return [type(value), vars(value)]

    def _definition(self, value: type | FunctionType) -> list[Any]:
        if _is_library(value.__module__):
            return []
        source = self._source(top_module(value.__module__))
        if isinstance(value, FunctionType):
            return [source, value.__code__, *(_captured(value) if _is_interactive(value) else ())]
        # The methods in memory count too, as the file may have been edited since it was imported.
        members = {
            name: member
            for name, member in vars(value).items()
            if isinstance(member, FunctionType) or (_is_interactive(value) and not name.startswith("__"))
        }
        return [source, members, value.__bases__]


def _is_library(module: str | None) -> bool:
    package = (module or "builtins").partition(".")[0]
    return package in sys.stdlib_module_names - {"__main__"} or package in (
        *("numpy", "scipy", "numba", "pandas", "polars", "pydantic", "pymoo", "pyomo"),
    )


def _is_interactive(value: type | FunctionType) -> bool:
    """Defined in a script, a notebook or a function, where no file tells the values that it uses."""
    has_file = hasattr(sys.modules.get(value.__module__), "__file__")
    return value.__module__ == "__main__" or "<locals>" in value.__qualname__ or not has_file


def _captured(function: FunctionType) -> Iterator[Any]:
    yield from (function.__defaults__, function.__kwdefaults__)
    yield {
        name: function.__globals__[name] for name in _names(function.__code__) & function.__globals__.keys()
    }
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # Not yet assigned.
            continue


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(
        *(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType))
    )


def _state(value: Any) -> bytes | None:
    try:
        return pickle.dumps(value)
    except Exception:
        return None
