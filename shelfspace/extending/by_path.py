"""The package under which plugin files and the files beside them are imported.

Each folder is a package here, so that two `utils.py` do not meet and a `random.py` hides nothing from a
library. Any process with the folder on its `sys.path`, such as a pool's, can import these names.
"""

import builtins
import hashlib
import importlib
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from importlib.machinery import FrozenImporter, ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

__path__: list[str] = []
PREFIX = f"{__name__}."
_DEPTH = PREFIX.count(".")
#: Tells our entries in `sys.path` from the user's own, whose modules keep their plain names.
_MARK = f"{os.sep}."


def add_folder(folder: str) -> None:
    if folder + _MARK not in sys.path:
        sys.path.append(folder + _MARK)


def package_of(folder: str) -> str:
    """The same on any system, as a Windows user's plugin may go to a cluster of Linux machines."""
    return f"{PREFIX}folder_{hashlib.sha256(folder.encode(errors='replace')).hexdigest()[:12]}"


def file_module(folder: str, file: str, version: str) -> str:
    return f"{package_of(folder)}.{file.replace('.', '_')}-{version}"


def top_module(module: str) -> str:
    """The top-level module or package that `module` is part of, counting from its folder if it is here."""
    return ".".join(module.split(".")[: _DEPTH + 2 if module.startswith(PREFIX) else 1])


def folder_of(module: str) -> str | None:
    if not module.startswith(PREFIX):
        return None
    package = ".".join(module.split(".")[: _DEPTH + 1])
    folders = (str(entry).removesuffix(_MARK) for entry in sys.path)
    return next((folder for folder in folders if package_of(folder) == package), None)


@cache
def imported_as(folder: str, module: str) -> str:
    """What `import module` means in `folder`. As in a script, a neighbour comes before a library."""
    top = module.partition(".")[0]
    is_built_in = top in ("", "shelfspace", *sys.builtin_module_names) or FrozenImporter.find_spec(top)
    if is_built_in or not (near := PathFinder.find_spec(top, [folder])):
        return module
    # A mere folder hides nothing; nor does a plugin, which may well be named after its library.
    usual = _usual_places(top)
    if usual and (not near.origin or os.path.realpath(near.origin) in usual or _is_plugin(near.origin)):
        return module
    return f"{package_of(folder)}.{module}"


def _usual_places(module: str) -> set[str]:
    """Where the module is for a program without plugin files."""
    with suppress(ImportError, ValueError):
        if spec := find_spec(module):
            places = [spec.origin] if spec.origin else spec.submodule_search_locations or ()
            return {os.path.realpath(place) for place in places if _MARK + os.sep not in place}
    return set()


def _is_plugin(file: str) -> bool:
    return bool(re.search(rb"hookimpl|shelfspace\.register", Path(file).read_bytes()))


class Loader(SourceFileLoader):
    """Runs a file with an `import` that looks in its folder first."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        if folder := folder_of(spec.name):
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": partial(_import, folder)}
        return module


def _import(
    folder: str, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    # C code, pickle's for one, passes a list, and then looks for the plain name in sys.modules.
    meant = name if level or fromlist == [] else imported_as(folder, name)
    module = builtins.__import__(meant, globals, locals, fromlist, level)
    if module is importlib:
        return _importlib(folder)
    return module if fromlist or meant == name else sys.modules[top_module(meant)]


@cache
def _importlib(folder: str) -> ModuleType:
    def import_module(name: str, package: str | None = None) -> ModuleType:
        return importlib.import_module(imported_as(folder, name), package)

    twin = ModuleType("importlib")
    vars(twin).update(import_module=import_module, __getattr__=partial(getattr, importlib))
    return twin


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if (folder := folder_of(name)) is None:
            return None
        if name == package_of(folder):
            package = ModuleSpec(name, None)
            package.submodule_search_locations = [folder]
            return package
        if found := PathFinder.find_spec(name, path):
            if isinstance(found.loader, SourceFileLoader):
                found.loader = Loader(name, found.loader.path)
            return found
        for file in Path(folder).glob("*"):
            if name == file_module(folder, file.name, name.rpartition("-")[2]):
                return spec_from_file_location(name, file, loader=Loader(name, str(file)))
        return None


sys.meta_path.insert(0, _Finder)
