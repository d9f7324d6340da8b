"""The source files that a class's behaviour can depend on."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from shelfspace.extending.by_path import folder_of, imported_as, top_module
from shelfspace.study.environment import version_of

_CODE = {".py", ".pyx", ".so", ".pyd", ".dll", ".dylib"}
#: The parts of the core that decide an outcome.
_CORE = [Path(__file__).parents[1] / part for part in ("model", "running", "extending/solver.py")]


def source_digests(module: str) -> dict[str, str | None]:
    """A digest of the whole package or file of `module`, and of what that imports, in turn.

    An installed library stands by its version; other code, such as a plugin file's neighbour, by its text.
    """
    own = top_module(module)
    digests: dict[str, str | None] = {}
    todo = {own}
    while todo:
        name = todo.pop()
        places = _CORE if name == "shelfspace" else _places(name)
        if name not in (own, "shelfspace") and any(map(_is_installed, places)):
            digests[name] = version_of(name)
            continue
        texts = [(path.suffix, path.read_bytes()) for place in places for path in _code_files(place)]
        digests[name] = hashlib.sha256(b"\0".join(text for _, text in texts)).hexdigest()
        if name != "shelfspace":
            imported = {found for suffix, text in texts if suffix == ".py" for found in _imports(text)}
            if folder := folder_of(name):
                imported = {imported_as(folder, found) for found in imported}
            todo |= imported - digests.keys() - sys.stdlib_module_names
    # A plugin file's module is named after its place on the disk, which changes no outcome.
    return {"" if name == own else name.rpartition(".")[2]: digest for name, digest in digests.items()}


def _places(name: str) -> list[Path]:
    if module := sys.modules.get(name):
        places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
        return [Path(place) for place in places if place]
    with suppress(ImportError, ValueError):
        if spec := find_spec(name):
            return [Path(place) for place in spec.submodule_search_locations or [spec.origin or ""] if place]
    return []


def _is_installed(place: Path) -> bool:
    """Whether an installer put it there, as `pip install --target` does in a folder of any name."""
    is_usual = not {"site-packages", "dist-packages"}.isdisjoint(place.parts)
    return is_usual or place.name in _recorded(place.parent)


@cache
def _recorded(folder: Path) -> set[str]:
    """The files and folders in `folder` that its distributions' metadata lists."""
    lines = (
        line for record in folder.glob("*.dist-info/RECORD") for line in record.read_bytes().splitlines()
    )
    return {line.partition(b",")[0].partition(b"/")[0].decode(errors="replace") for line in lines}


def _code_files(place: Path) -> list[Path]:
    found = sorted(path for path in place.rglob("*") if path.suffix in _CODE) if place.is_dir() else [place]
    return [path for path in found if path.is_file()]


def _imports(text: bytes) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
