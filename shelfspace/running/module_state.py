"""Taking back what a study's run leaves in its plugin's modules, so that it cannot help the next.

A new process for each run would do, but would import and compile again each time. So the plugin's
variables are noted after `warm_up`, which sees no problem, and set back when the run ends.
"""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, MutableMapping, Sequence
from contextlib import suppress
from functools import _lru_cache_wrapper, cache, partial
from importlib import import_module
from pathlib import Path
from types import CellType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any, Self

import numpy as np

from shelfspace.extending import by_path
from shelfspace.extending.plugin_file import PluginFile
from shelfspace.running.outcome import Job

_ATOMS = {int, float, str, bytes, bool, type(None)}


class ModuleState:
    def __init__(self, job: Job, files: Sequence[PluginFile]) -> None:
        self._job = job
        self._package = by_path.top_module(type(job.spec.solver).__module__)
        self._folders = frozenset([os.path.realpath(sys.path[0]), *(file.folder for file in files)])
        self._modules: set[str] | None = None
        self._undo: list[Callable[[], object]] = []

    def note(self) -> None:
        if self._job.trace and not self._job.spec.is_bundled:
            self._modules = set(sys.modules)
            todo: list[object] = [sys.modules[name] for name in self._modules if self._is_own(name)]
            todo.append(type(self._job.spec.solver))
            seen: dict[int, object] = {id(value): value for value in (sys.modules, sys.path, os.environ)}
            while todo:
                if type(value := todo.pop()) not in _ATOMS and id(value) not in seen:
                    seen[id(value)] = value
                    with suppress(Exception):
                        todo += self._noted(value)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._modules is None:
            return
        # A module that the run imported is imported afresh, in time to be noted before the next run.
        late = [name for name in list(sys.modules) if name not in self._modules and self._is_own(name)]
        late = [name for name in late if str(getattr(sys.modules[name], "__file__", "")).endswith(".py")]
        for name in late:
            del sys.modules[name]
        self._undo += [partial(import_module, name) for name in late]
        for undo in self._undo:
            with suppress(Exception):
                undo()

    def _is_own(self, module: object) -> bool:
        return isinstance(module, str) and _is_own(module, self._package, self._folders)

    def _noted(self, value: Any) -> Iterable[object]:
        """Note how to set `value` back, and return what it holds."""
        if isinstance(value, ModuleType):
            return [vars(value)] if self._is_own(value.__name__) else []
        if isinstance(value, type | FunctionType | _lru_cache_wrapper):
            return self._noted_definition(value) if self._is_own(value.__module__) else []
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        held: list[object] = []
        if isinstance(value, MutableMapping):
            held += self._noted_names(value, value.__setitem__, value.__delitem__)
        elif isinstance(value, list | deque | set):
            held += value
            self._undo.append(partial(_refill, value, list(value)))
        elif isinstance(value, tuple):
            held += value
        elif type(value) is np.ndarray and value.flags.writeable:
            self._undo.append(partial(np.copyto, value, value.copy()))
        elif isinstance(value, CellType):
            held.append(value.cell_contents)
            self._undo.append(partial(setattr, value, "cell_contents", value.cell_contents))
        if isinstance(value, SimpleNamespace) or self._is_own(type(value).__module__):
            slots = {name: getattr(value, name, None) for name in getattr(value, "__slots__", ())}
            self._undo += [
                partial(setattr, value, *slot) for slot in slots.items() if hasattr(value, slot[0])
            ]
            held += [type(value), getattr(value, "__dict__", None), *slots.values()]
        return held

    def _noted_definition(self, value: Any) -> Iterable[object]:
        if isinstance(value, type):
            members = self._noted_names(vars(value), partial(setattr, value), partial(delattr, value))
            return [*value.__bases__, *members]
        if isinstance(value, FunctionType):
            return [
                value.__globals__,
                value.__closure__,
                value.__defaults__,
                value.__kwdefaults__,
                vars(value),
            ]
        misses = value.cache_info().misses
        self._undo.append(lambda: value.cache_info().misses == misses or value.cache_clear())
        return [value.__wrapped__]

    def _noted_names(
        self,
        names: MutableMapping[Any, Any] | MappingProxyType[str, Any],
        assign: Callable[[Any, Any], None],
        delete: Callable[[Any], None],
    ) -> Iterable[object]:
        kept = {name: value for name, value in names.items() if not _is_pythons(name)}

        def set_back() -> None:
            for name in [name for name in names if name not in kept and not _is_pythons(name)]:
                # A package learns of its submodule only when that is first imported.
                if not isinstance(found := names[name], ModuleType) or found.__name__ not in sys.modules:
                    delete(name)
            for name, value in kept.items():
                if names.get(name, kept) is not value:
                    assign(name, value)

        self._undo.append(set_back)
        return kept.values()


def _is_pythons(name: object) -> bool:
    return isinstance(name, str) and name.startswith("__") and name.endswith("__")


def _refill(container: list[object] | deque[object] | set[object], items: list[object]) -> None:
    container.clear()
    (container.update if isinstance(container, set) else container.extend)(items)


@cache
def _is_own(module: str, package: str, folders: frozenset[str]) -> bool:
    """Whether it is part of the solver's package, or lies beside a plugin file or the user's script."""
    top = by_path.top_module(module)
    if top == package or top.startswith(by_path.PREFIX):
        return True
    file = getattr(sys.modules.get(top), "__dict__", {}).get("__file__")
    if not file or top == "shelfspace":
        return False
    folder = Path(file).resolve().parents[Path(file).stem == "__init__"]
    return str(folder) in folders and not any(folder.glob("*.dist-info"))
